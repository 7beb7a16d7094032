import { InputError } from "../../errors.js";
import { decodeText } from "../../text/decode-text.js";
import type { Reading } from "../records/record-source.js";
import { Batch } from "./batch.js";
import { MAX_LINE_LENGTH, readLines } from "./lines.js";
import type { Table } from "./table.js";

export const DELIMITERS: readonly string[] = [",", ";", "\t", "|"];
/** How far down a header is looked for. */
const MAX_PREAMBLE_LINES = 100;
const MAX_COLUMNS = 1000;

/** One of a file's first lines, split at one of the delimiters. */
export interface OpeningLine {
  readonly cells: readonly string[];
  readonly delimiter: string;
  /** From 1. */
  readonly number: number;
}

/** Undefined if the line ends inside quotes. */
export function splitCells(line: string, delimiter: string): string[] | undefined {
  if (!line.includes('"')) return line.split(delimiter);
  const cells: string[] = [];
  for (let at = 0; at <= line.length;) {
    let start = at;
    while (line[start] === " ") start++;
    let quoted = "";
    // Each turn takes one quoted stretch. A doubled quote ends one and begins the next.
    for (; line[start] === '"'; start = at) {
      const close = line.indexOf('"', start + 1);
      if (close < 0) return undefined;
      at = close + 1;
      quoted += line.slice(start + 1, line[at] === '"' ? at : close);
    }
    const next = line.indexOf(delimiter, at);
    const end = next < 0 ? line.length : next;
    cells.push(quoted + line.slice(at, end));
    at = end + 1;
  }
  return cells;
}

/** Every way to read each of the first lines as several cells, from the top down. None if they are not text. */
export function openingLines({ head }: Reading): OpeningLine[] {
  const lines = decodeText(head).split("\n", MAX_PREAMBLE_LINES);
  if (lines[0].includes("\0")) return [];
  return lines.flatMap((line, index) =>
    DELIMITERS.map((delimiter) => ({
      cells: splitCells(line, delimiter) ?? [],
      delimiter,
      number: index + 1,
    }))
      .filter(({ cells }) => cells.length > 1 && cells.length <= MAX_COLUMNS)
      .sort((a, b) => b.cells.length - a.cells.length),
  );
}

const isBlank = (cell: string): boolean => cell.trim() === "";

/** The rows below a header, or with `names` for a header, the rows from `start` on. */
export function openCsv(reading: Reading, start: OpeningLine, names?: readonly string[]): Table {
  const header = names ?? start.cells;
  return { header, unit: "line", delimiter: start.delimiter, batches: readRows(reading, start, names) };
}

async function* readRows(
  reading: Reading,
  start: OpeningLine,
  names?: readonly string[],
): AsyncGenerator<Batch> {
  const { name, input } = reading;
  const { length: width } = names ?? start.cells;
  const shortestRow = namedWidth(names ?? start.cells);
  const delimiter = start.delimiter.charCodeAt(0);
  const firstRow = names ? start.number : start.number + 1;
  const headerLength = names ? -1 : start.cells.join().length;
  /** A row whose quoted cell runs on to the next line. */
  let open: { text: string; number: number } | undefined;
  const unclosed = (number: number): InputError =>
    new InputError(
      `${name}, line ${number}: a quote opens here and never closes. The file may be truncated.`,
    );

  for await (const { text, first, count } of readLines(input, name)) {
    const batch = new Batch(width, Math.min(count, Math.ceil(text.length / shortestRow) + 2), text);
    for (let at = 0, end, number = first; number < first + count; at = end + 1, number++) {
      end = text.indexOf("\n", at);
      if (number < firstRow) continue;
      const mayBeHeader =
        end - at === headerLength && text.startsWith(start.cells[1], at + start.cells[0].length + 1);
      if (!open && !mayBeHeader && batch.addPlainLine(text, at, end, delimiter, number)) continue;

      const line = text.slice(at, end);
      const row = open ? { text: `${open.text}\n${line}`, number: open.number } : { text: line, number };
      if (row.text.length > MAX_LINE_LENGTH) throw unclosed(row.number);
      const cells = open && !line.includes('"') ? undefined : splitCells(row.text, start.delimiter);
      open = cells ? undefined : row;
      if (cells && isRow(cells, `${name}, line ${row.number}`, start, names)) batch.addRow(cells, row.number);
    }
    if (batch.length > 0) yield batch;
  }
  if (open) throw unclosed(open.number);
}

/** Up to the last column that has a name. */
function namedWidth(header: readonly string[]): number {
  return header.findLastIndex((cell) => !isBlank(cell)) + 1;
}

/** False for a blank row, a comment or the header again. Where there is no header, extra cells are let be. */
function isRow(
  cells: readonly string[],
  place: string,
  start: OpeningLine,
  names?: readonly string[],
): boolean {
  const header = names ?? start.cells;
  const width = namedWidth(header);
  if (cells.every(isBlank) || (cells.length < width && cells[0].startsWith("#"))) return false;
  if (!names && header.every((name, column) => name === cells[column])) return false;
  if (cells.length >= width && (names || cells.slice(header.length).every(isBlank))) return true;
  const cause =
    cells.length < width ? "The file may be truncated" : "Quote any cell that holds the delimiter";
  throw new InputError(
    `${place}: the row has ${cells.length} cells where ${width} are expected. ${cause}; mend or remove the line.`,
  );
}
