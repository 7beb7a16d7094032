import type { Format } from "../../records/record-source.js";
import { openCsv, openingLines } from "../../table/csv.js";
import { isDatabentoHeader } from "./columns.js";
import { readDatabentoTable } from "./table.js";

export const databentoCsv: Format = {
  id: "databento-csv",
  open(reading) {
    const header = openingLines(reading).find(
      ({ cells }) => !/^\s*[[{]/.test(cells[0]) && isDatabentoHeader(cells),
    );
    return header && readDatabentoTable(reading, openCsv(reading, header), "CSV");
  },
};
