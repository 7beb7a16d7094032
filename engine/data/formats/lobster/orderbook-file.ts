import { InputError } from "../../../errors.js";
import { openBytes } from "../../bytes/open-bytes.js";
import { DELIMITERS, splitCells } from "../../table/csv.js";
import { readLines } from "../../table/lines.js";
import { NumberStyle } from "../../table/numbers.js";
import { CellError } from "../../table/table.js";

/** Not a title, a blank row or a header, which pandas writes as 0,1,2,3. */
function isRow(line: string): boolean {
  return /^[\s"']*[-−]?\d/.test(line) && !/^0[,;\t]1[,;\t]2[,;\t]3/.test(line);
}

async function* rowsOf(path: string): AsyncGenerator<{ text: string; number: number }[]> {
  const input = await openBytes(path, path);
  try {
    for await (const { text, first, count } of readLines(input, path)) {
      yield text
        .split("\n", count)
        .map((line, index) => ({ text: line, number: first + index }))
        .filter((line) => isRow(line.text));
    }
  } finally {
    await input.close();
  }
}

export async function countRows(path: string): Promise<number> {
  let count = 0;
  for await (const rows of rowsOf(path)) count += rows.length;
  return count;
}

/** The numbers of a line as LOBSTER writes it, or undefined if it is spelt any other way. */
function plainNumbers(line: string): number[] | undefined {
  const numbers: number[] = [];
  let value = NaN;
  let sign = 1;
  for (let at = 0; at <= line.length; at++) {
    const code = at < line.length ? line.charCodeAt(at) : 44;
    if (code >= 48 && code <= 57) value = (value || 0) * 10 + code - 48;
    else if (code === 45 && Number.isNaN(value)) sign = -1;
    else if (code === 44 && !Number.isNaN(value)) {
      numbers.push(sign * value);
      value = NaN;
      sign = 1;
    } else return undefined;
  }
  return numbers;
}

/** LOBSTER's orderbook file. A row repeats ask price, ask size, bid price, bid size for each level. */
export class OrderbookFile {
  readonly #path: string;
  readonly #source: ReturnType<typeof rowsOf>;
  #waiting: { text: string; number: number }[] = [];
  #position: number = 0;
  #width: number | undefined;

  constructor(path: string) {
    this.#path = path;
    this.#source = rowsOf(path);
  }

  /** Makes `count` rows ready for `next`. */
  async load(count: number): Promise<void> {
    this.#waiting = this.#waiting.slice(this.#position);
    this.#position = 0;
    while (this.#waiting.length < count) {
      const rows = await this.#source.next();
      if (rows.done)
        throw new InputError(`${this.#path} ends before its message file does. Download both again.`);
      this.#waiting = this.#waiting.concat(rows.value);
    }
  }

  next(): number[] {
    const { text, number } = this.#waiting[this.#position++];
    const numbers = plainNumbers(text) ?? this.#savedNumbers(text, number);
    // One cell over is an index column.
    this.#width ??=
      numbers.length % 4 <= 1 && numbers.length >= 4 ? numbers.length : 4 * Math.ceil(numbers.length / 4);
    if (numbers.length !== this.#width) {
      throw new InputError(
        `${this.#path}, line ${number}: the row has ${numbers.length} cells where ${this.#width} are expected. The file may be truncated.`,
      );
    }
    return this.#width % 4 === 0 ? numbers : numbers.slice(1);
  }

  #savedNumbers(line: string, number: number): number[] {
    const delimiter = DELIMITERS.slice(1).find((one) => line.includes(one)) ?? ",";
    const cells = splitCells(line, delimiter) ?? [line];
    while (cells.at(-1)?.trim() === "") cells.pop();
    const style = new NumberStyle(undefined, delimiter);
    style.study(() => cells);
    return cells.map((cell, column) => {
      try {
        return Number(style.plain(cell));
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        throw new InputError(
          `${this.#path}, line ${number}, column ${column + 1}: "${cell.slice(0, 80)}" ${error.message}.`,
        );
      }
    });
  }

  async close(): Promise<void> {
    await this.#source.return(undefined);
  }
}
