import { columnKey, CellError } from "../../table/table.js";

/** Where a number is in a cell's text: its start and its end. */
export type Range = readonly [number, number];

/** A number that is not part of a name such as `float64`, or a word for a missing one. */
const NUMBER = /(?<![\w.])(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|null|none)(?![\w.])/gi;
/** An innermost list, tuple or object. Calls such as `Decimal('1.5')` are part of it. */
const GROUP = /[[{(](?:\w\([^()[\]{}]*\)|[^()[\]{}])*[\]})]/g;
const FIELD = /(\w+)["']?\s*[:=]\s*(?:[\w.]+\()?["']?$/;
const FIELDS: readonly (readonly string[])[] = [
  ["price", "px", "p", "rate"],
  ["size", "sz", "s", "qty", "q", "quantity", "amount", "volume", "vol", "v"],
  ["count", "ct", "n", "orders", "numorders"],
];

export function isList(cell: string): boolean {
  return /^(array\()?[[{(]/.test(cell);
}

function requireWhole(cell: string): void {
  const count = (marks: RegExp): number => cell.match(marks)?.length ?? 0;
  if (cell.includes("...") || count(/[[{(]/g) !== count(/[\]})]/g)) {
    throw new CellError("is a list that has been cut short. Save the whole list, as JSON or in Parquet");
  }
  if (!isList(cell))
    throw new CellError("is not a list, as the column's first cell is. Mend or remove the line");
}

function numbersIn(text: string, offset: number): Range[] {
  return [...text.matchAll(NUMBER)].map(({ 0: { length }, index }) => [
    offset + index,
    offset + index + length,
  ]);
}

/** The numbers of a list as JSON, Python, NumPy or PostgreSQL writes it. */
export function listedNumbers(cell: string): Range[] {
  requireWhole(cell);
  if (/[[{]\s*[[{(]/.test(cell))
    throw new CellError("is a list of pairs. Name its column with `columns.bids` or `columns.asks`");
  if (/[a-z]/i.test(cell.replace(NUMBER, "").replace(/[\w.]+\(|dtype=\w+/g, "")))
    throw new CellError("holds something that is not a number. Mend or remove the line");
  return numbersIn(cell, 0);
}

/** Each level's price, size and any order count, from a list of pairs or of objects. */
export function listedLevels(cell: string): (Range | undefined)[][] {
  requireWhole(cell);
  const inner = cell.search(/[[{(](?!\[*$)/) + 1;
  const groups = [...cell.slice(inner).matchAll(GROUP)].filter(([text]) => /\w/.test(text));
  if (groups.length === 0 && /\d/.test(cell.replace(/dtype=\w+/, ""))) throw notLevels();
  return groups.map(({ 0: text, index }) => {
    const numbers = numbersIn(text, inner + index);
    const names = numbers.map(([start]) =>
      columnKey(FIELD.exec(cell.slice(inner + index, start))?.[1] ?? ""),
    );
    // What follows a pair differs by venue: a count, a time or an order's id.
    const level = names.some(Boolean)
      ? FIELDS.map((spellings) => numbers.find((_, at) => spellings.includes(names[at])))
      : numbers.slice(0, 2);
    if (!level.at(0) || !level.at(1)) throw notLevels();
    return level;
  });
}

function notLevels(): CellError {
  return new CellError(
    'is not a list of levels, such as [[100.5, 2]] or [{"price": 100.5, "size": 2}]. For a list of prices alone, use `columns.bid_price` and `columns.ask_price`',
  );
}
