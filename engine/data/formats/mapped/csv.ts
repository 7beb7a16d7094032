import { type ColumnMapping, layoutOf, mapsFile } from "../../records/column-mapping-schema.js";
import type { Format } from "../../records/record-source.js";
import { openCsv, type OpeningLine, openingLines } from "../../table/csv.js";
import { columnKey } from "../../table/table.js";
import { LEVEL_ROLES, levelIn } from "./find-columns.js";
import { readMappedTable } from "./table.js";

const ROW_ROLES = ["time", "symbol", "action", "side", "price", "size", "order_id"] as const;
const SNAPSHOT_ROLES = ["time", "symbol", ...LEVEL_ROLES] as const;

/** The names by which the header is known. */
function namesIn(mapping: ColumnMapping): string[] {
  const roles = layoutOf(mapping) === "snapshots" ? SNAPSHOT_ROLES : ROW_ROLES;
  return roles
    .flatMap((role) => mapping[role] ?? [role, `${role}_#`])
    .filter((name) => typeof name === "string");
}

export const mappedCsv: Format = {
  id: "mapped-csv",
  open(reading) {
    const { columns } = reading.options;
    if (!mapsFile(columns)) return undefined;
    const fewest = layoutOf(columns) === "orders" ? 4 : 3;
    const lines = openingLines(reading).filter(
      ({ cells }) => cells.length >= fewest && !/^\s*[[{<]/.test(cells[0]),
    );
    if (lines.length === 0) return undefined;

    if (typeof columns.time === "number") {
      const at = columns.time - 1;
      const start = lines.find(({ cells }) => /\d/.test(cells[at] ?? "")) ?? lines[0];
      const positions = start.cells.map((_, index) => String(index + 1));
      return readMappedTable(reading, openCsv(reading, start, positions), columns, "CSV");
    }
    // The best match is taken even if it is poor, so that the error can list the file's columns.
    const names = namesIn(columns);
    const keys = new Set(names.map(columnKey));
    const matches = ({ cells }: OpeningLine): number =>
      cells.filter((cell) => keys.has(columnKey(cell)) || names.some((name) => levelIn(cell, name) >= 0))
        .length;
    const scores = lines.map(matches);
    const header = lines[scores.indexOf(Math.max(...scores))];
    return readMappedTable(reading, openCsv(reading, header), columns, "CSV");
  },
};
