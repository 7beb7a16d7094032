const SPACE = 32;
const QUOTE = 34;

/**
 * Some rows of a table. A cell is a range of one long text, with no space at either end, so that
 * reading its digits makes no string.
 */
export class Batch {
  /** Where each row is in the file, from 1. */
  readonly numbers: number[] = [];
  readonly width: number;
  text: string;
  /** The start and end of each cell in `text`, row after row. */
  readonly bounds: Int32Array;

  /** `text` is where `addRow` appends, and may already hold cells. */
  constructor(width: number, mostRows: number, text: string = "") {
    this.width = width;
    this.text = text;
    this.bounds = new Int32Array(2 * width * mostRows);
  }

  get length(): number {
    return this.numbers.length;
  }

  cell(row: number, column: number): string {
    const at = 2 * (row * this.width + column);
    return this.text.slice(this.bounds[at], this.bounds[at + 1]);
  }

  /** Every cell of these columns, row by row. Column -1 is one that the table lacks. */
  cellsOf(columns: readonly number[]): string[] {
    const present = columns.filter((column) => column >= 0);
    return this.numbers.flatMap((_, row) => present.map((column) => this.cell(row, column)));
  }

  /** The same batch without its first rows. */
  from(row: number): Batch {
    const rest = new Batch(this.width, this.length - row, this.text);
    rest.bounds.set(this.bounds.subarray(2 * this.width * row, 2 * this.width * this.length));
    for (const number of this.numbers.slice(row)) rest.numbers.push(number);
    return rest;
  }

  /** Adds a line of the first `text` in place, unless it needs unquoting or trimming, or its cells are empty or miscounted. */
  addPlainLine(text: string, start: number, end: number, delimiter: number, number: number): boolean {
    const { bounds, width } = this;
    let at = 2 * width * this.length;
    const stop = at + 2 * width;
    let cellStart = start;
    for (let index = start; index <= end; index++) {
      const code = text.charCodeAt(index);
      if (code === delimiter || index === end) {
        if (at === stop) return false;
        bounds[at++] = cellStart;
        bounds[at++] = index;
        cellStart = index + 1;
      } else if (code <= QUOTE || code > 126) {
        // A space may stand inside a cell, as in pandas' times.
        const next = text.charCodeAt(index + 1);
        if (code !== SPACE || index === cellStart || next === delimiter || next <= SPACE) return false;
      }
    }
    if (at < stop || end - start < width) return false;
    this.numbers.push(number);
    return true;
  }

  addRow(cells: readonly string[], number: number): void {
    let at = 2 * this.width * this.length;
    for (let column = 0; column < this.width; column++) {
      this.bounds[at++] = this.text.length;
      this.text += (cells[column] ?? "").trim();
      this.bounds[at++] = this.text.length;
    }
    this.numbers.push(number);
  }
}

/** Like `startsWith`, which is several times slower on a long text. */
export function matchesAt(text: string, at: number, part: string): boolean {
  for (let index = part.length - 1; index >= 0; index--) {
    if (text.charCodeAt(at + index) !== part.charCodeAt(index)) return false;
  }
  return true;
}

/** A copy to keep. A cell's own text is a view, which would hold its whole batch in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}
