import type { Format } from "../../records/record-source.js";
import { openCsv, type OpeningLine, openingLines } from "../../table/csv.js";
import { columnKey } from "../../table/table.js";
import { readMappedTable, ROLES } from "./table.js";

export const mappedCsv: Format = {
  id: "mapped-csv",
  open(reading) {
    const { columns } = reading.options;
    if (!columns) return undefined;
    const lines = openingLines(reading).filter(
      ({ cells }) => cells.length >= 4 && !/^\s*[[{<]/.test(cells[0]),
    );
    if (lines.length === 0) return undefined;
    const wanted = ROLES.flatMap((role) => columns[role] ?? []);
    const names = wanted.filter((column) => typeof column === "string").map(columnKey);

    if (typeof columns.time === "number") {
      const at = columns.time - 1;
      const start = lines.find(({ cells }) => /\d/.test(cells[at] ?? "")) ?? lines[0];
      const positions = start.cells.map((_, index) => String(index + 1));
      return readMappedTable(reading, openCsv(reading, start, positions), columns, "CSV");
    }
    // The best match is taken even if it is poor, so that the error can list the file's columns.
    const matches = ({ cells }: OpeningLine): number =>
      cells.filter((cell) => names.includes(columnKey(cell))).length;
    const header = lines.reduce((best, line) => (matches(line) > matches(best) ? line : best));
    return readMappedTable(reading, openCsv(reading, header), columns, "CSV");
  },
};
