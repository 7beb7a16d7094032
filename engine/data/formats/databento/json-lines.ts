import { InputError, messageOf } from "../../../errors.js";
import { decodeText } from "../../../text/decode-text.js";
import type { Format, Reading } from "../../records/record-source.js";
import { Batch } from "../../table/batch.js";
import { readLines } from "../../table/lines.js";
import { LEVEL_FIELDS, levelColumns, RECORD_COLUMNS } from "./columns.js";
import { readDatabentoTable } from "./table.js";

type JsonObject = Partial<Record<string, unknown>>;

/** Databento quotes its 64-bit numbers. Other writers may not, and `JSON.parse` would round them. */
const LONG_NUMBER = /(?<=":\s{0,8})-?\d{16,}(?=\s*[,}])/g;

const isObject = (value: unknown): value is JsonObject => typeof value === "object" && value !== null;

function cellOf(value: unknown): string {
  if (typeof value === "string" || typeof value === "number") return String(value);
  return value === null || value === undefined ? "" : JSON.stringify(value);
}

function parseLine(line: string, number: number, name: string): JsonObject {
  let cause = "it is not an object";
  try {
    const value: unknown = JSON.parse(/":\s*-?\d{16}/.test(line) ? line.replace(LONG_NUMBER, '"$&"') : line);
    if (isObject(value)) return value;
  } catch (error) {
    cause = messageOf(error);
  }
  throw new InputError(
    `${name}, line ${number}: not a whole JSON record (${cause}). The file may be truncated; each line must hold one object.`,
  );
}

/** The fields under `hd` and `levels` are flattened, as in Databento's CSV. */
function cellsOf(record: JsonObject, header: readonly string[], depth: number): string[] {
  const { hd, levels } = record;
  if (Array.isArray(levels)) {
    for (const [index, level] of (levels as unknown[]).slice(0, depth).entries()) {
      if (isObject(level)) for (const field of LEVEL_FIELDS) record[`${field}_0${index}`] = level[field];
    }
  }
  record.symbol ??= record.stype_out_symbol;
  return header.map((name) => cellOf(record[name] ?? (isObject(hd) ? hd[name] : undefined)));
}

async function* readRows(
  { input, name }: Reading,
  header: readonly string[],
  depth: number,
): AsyncGenerator<Batch> {
  for await (const { text, first, count } of readLines(input, name)) {
    const lines = text.split("\n", count);
    const filled = [...lines.keys()].filter((index) => lines[index].trim() !== "");
    const batch = new Batch(header.length, filled.length);
    for (const index of filled) {
      batch.addRow(cellsOf(parseLine(lines[index], first + index, name), header, depth), first + index);
    }
    if (batch.length > 0) yield batch;
  }
}

export const databentoJson: Format = {
  id: "databento-json",
  open(reading) {
    const text = decodeText(reading.head);
    if (!/^\s*\{/.test(text) || !/"ts_(event|recv)"/.test(text)) return undefined;
    // Other record types can come first, so the fields are looked for in all of the head.
    const hasOrders = text.includes('"order_id"') && !text.includes('"bid_px_00"');
    const lines = hasOrders ? [] : text.split("\n");
    const depth = Math.min(10, Math.max(0, ...lines.map((line) => line.split('"bid_px').length - 1)));
    const header = [
      ...RECORD_COLUMNS.filter((name) => name === "symbol" || text.includes(`"${name}"`)),
      "sequence",
      "is_trading",
      ...(text.includes('"bid_pb') ? ["bid_pb_00"] : []),
      ...Array.from({ length: depth }, (_, level) => levelColumns(level)).flat(),
    ];
    const batches = readRows(reading, header, depth);
    return readDatabentoTable(reading, { header, unit: "line", decimalMark: ".", batches }, "JSON Lines");
  },
};
