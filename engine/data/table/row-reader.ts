import { InputError } from "../../errors.js";
import { noteAnomaly } from "../records/anomalies.js";
import type { Int64 } from "../records/int64.js";
import { RECORD_WORDS, type RecordChunk } from "../records/record.js";
import type { RecordBuilder } from "../records/record-builder.js";
import type { Reading } from "../records/record-source.js";
import { type Batch, matchesAt } from "./batch.js";
import {
  Decimal,
  MINUS,
  digitsAt,
  hidesDigits,
  isMissing,
  NumberStyle,
  POWERS_OF_TEN,
  SPREADSHEET_ROUNDED,
} from "./numbers.js";
import { CellError, type Table } from "./table.js";
import type { TimeReader } from "./times.js";

/** What fits in 64 bits at nine decimals. */
const MAX_PRICE = 9.2e9;
const MAX_SIZE = 1e18;
/** The column that `part` gives. */
const PART = -2;
const MAX_U64 = "18446744073709551615";

/** What a format does with a table's rows. */
export interface RowConverter {
  readonly builder: RecordBuilder;
  /** An event ends only when a later row or `finish` says so, with `builder.endEvent()`. */
  readonly endsEventsLate?: boolean;
  /** Sees each batch before its rows are converted. */
  prepare?(batch: Batch): void | Promise<void>;
  /** Writes the records of the row that the `RowReader` is on. */
  convert(): void;
  finish?(): void;
}

/** Walks a table, and reads the current row's cells. Column -1 is one that the table lacks. */
export class RowReader {
  readonly style: NumberStyle;
  readonly #reading: Reading;
  readonly #table: Table;
  readonly #number: Decimal = new Decimal();
  #source: string = "";
  #bounds: Int32Array = new Int32Array(0);
  /** Where the current row's bounds begin. */
  #base: number = 0;
  #rowNumber: number = 0;
  /** The cell looked at last, which is the one that a `CellError` is about. */
  #column: number = 0;
  #start: number = 0;
  #end: number = 0;

  constructor(reading: Reading, table: Table, decimalMark?: "." | ",") {
    this.#reading = reading;
    this.#table = table;
    this.style = new NumberStyle(decimalMark ?? table.decimalMark, table.delimiter);
  }

  async *records(converter: RowConverter): AsyncGenerator<RecordChunk> {
    for await (const batch of this.#table.batches) {
      await converter.prepare?.(batch);
      this.convertBatch(batch, converter);
      const chunk = converter.endsEventsLate ? converter.builder.takeEnded() : converter.builder.take();
      if (chunk.length > 0) yield chunk;
    }
    converter.finish?.();
    if (converter.builder.length > 0) yield converter.builder.take();
  }

  convertBatch(batch: Batch, converter: RowConverter): void {
    this.#source = batch.text;
    this.#bounds = batch.bounds;
    const ends = new Int32Array(batch.length);
    this.#reading.locate = (at) => {
      const row = ends.findIndex((end) => end * RECORD_WORDS > at);
      return `${this.#table.unit} ${batch.numbers.at(row)}`;
    };
    let row = 0;
    try {
      for (; row < batch.length; row++) {
        this.#base = 2 * batch.width * row;
        this.#rowNumber = batch.numbers[row];
        converter.convert();
        converter.builder.endGroup();
        ends[row] = converter.builder.length;
      }
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      const { header, unit } = this.#table;
      const place = `${this.#reading.name}, ${unit} ${batch.numbers[row]}, column ${header[this.#column].trim()}`;
      throw new InputError(
        `${place}: ${JSON.stringify(batch.cell(row, this.#column).slice(0, 80))} ${error.message}.`,
      );
    }
  }

  /** Counts an anomaly, and keeps the row of the first. */
  note(kind: string): void {
    noteAnomaly(this.#reading, kind, () => `${this.#table.unit} ${this.#rowNumber}`);
  }

  /** Moves to a cell, and gives its length. */
  lengthOf(column: number): number {
    if (column < 0) return column === PART ? this.#end - this.#start : (this.#start = this.#end = 0);
    this.#column = column;
    this.#start = this.#bounds[this.#base + 2 * column];
    this.#end = this.#bounds[this.#base + 2 * column + 1];
    return this.#end - this.#start;
  }

  /** Moves to a range of a cell's text, and gives a column that stands for it until the next move. */
  part(column: number, range: readonly [number, number] | undefined): number {
    if (!range) return -1;
    this.lengthOf(column);
    this.#end = this.#start + range[1];
    this.#start += range[0];
    return PART;
  }

  text(column: number): string {
    this.lengthOf(column);
    return this.#source.slice(this.#start, this.#end);
  }

  equals(column: number, text: string): boolean {
    return this.lengthOf(column) === text.length && matchesAt(this.#source, this.#start, text);
  }

  /** The code of the cell's first character; 0 if it is empty. */
  initial(column: number): number {
    return this.lengthOf(column) === 0 ? 0 : this.#source.charCodeAt(this.#start);
  }

  startsWithDigit(column: number): boolean {
    return (this.initial(column) - 48) >>> 0 <= 9;
  }

  isMissing(column: number): boolean {
    return !this.startsWithDigit(column) && isMissing(this.text(column));
  }

  /** Whether the cell holds a time. */
  time(column: number, times: TimeReader, into: Int64): boolean {
    return this.lengthOf(column) > 0 && times.read(this.#source, this.#start, this.#end, into);
  }

  /** The result is reused by the next call. */
  decimal(column: number, decimals: number): Decimal {
    const number = this.#number;
    const style = this.style;
    this.lengthOf(column);
    if (
      number.read(this.#source, decimals, this.#start, this.#end) &&
      (style.mark === "." || !number.pointed)
    )
      return number;
    if (number.read(style.plain(this.text(column)), decimals)) return number;
    throw new CellError("has too many digits. Mend or remove the line");
  }

  /** A whole number within bounds. `missing` stands in for an empty cell; without it, that is an error. */
  integer(column: number, least: number, most: number, missing?: number): number {
    const negative = this.initial(column) === MINUS;
    const start = negative ? this.#start + 1 : this.#start;
    let value = start < this.#end ? digitsAt(this.#source, start, this.#end) * (negative ? -1 : 1) : NaN;
    if (Number.isNaN(value)) {
      const text = this.text(column);
      if (missing !== undefined && isMissing(text)) return missing;
      if (hidesDigits(text)) throw new CellError(SPREADSHEET_ROUNDED);
      value = Number(this.style.plain(text));
    }
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new CellError(`is not a whole number from ${least} to ${most}. Mend or remove the line`);
  }

  /** A 64-bit whole number, exactly. An empty cell is 0. */
  int64(column: number, into: Int64): void {
    if (this.lengthOf(column) < 20 && setDigits(this.#source, this.#start, this.#end, 1, into)) return;
    const text = this.text(column);
    if (isMissing(text)) return into.setWords(0, 0);
    const [, sign, digits = "x", zeros] = /^(-?)0*(\d+)(\.0*)?$/.exec(this.style.plain(text)) ?? [];
    const wasFloat = zeros !== undefined && Number(digits) > Number.MAX_SAFE_INTEGER;
    if (wasFloat || hidesDigits(text)) throw new CellError(SPREADSHEET_ROUNDED);
    const fits = digits.length < 20 || (digits.length === 20 && digits <= MAX_U64);
    if (!fits || !setDigits(digits, 0, digits.length, sign ? -1 : 1, into)) {
      throw new CellError("is not a 64-bit whole number. Mend or remove the line");
    }
  }

  /** A price in currency units. An empty cell is the undefined price. */
  price(column: number, into: Int64): void {
    if (this.isMissing(column)) return into.setPrice(NaN);
    const { whole, fraction, dropped } = this.decimal(column, 9);
    if (Math.abs(whole) > MAX_PRICE)
      throw new CellError("is beyond the largest price, 9.2 billion. Check the line");
    // A float's last digits are noise, and no part of the price.
    if (dropped > 1e-6 * (Math.abs(whole) + 1)) this.note("rounded_price");
    into.setParts(whole, fraction);
  }

  /** A size in whole units of its last decimal. Past 2⁵³ units it has a double's 15 or 16 digits. */
  size(column: number, decimals: number): number {
    const { whole, fraction, dropped } = this.decimal(column, decimals);
    const units = whole * POWERS_OF_TEN[decimals] + fraction;
    if (units < 0)
      throw new CellError("is negative. A size is an amount, and the side column gives its direction");
    if (whole > MAX_SIZE) throw new CellError("is beyond the largest size, 10¹⁸. Check the line");
    if (dropped > 1e-15 * units + 1e-6) this.note("rounded_size");
    return units;
  }
}

function setDigits(text: string, start: number, end: number, sign: number, into: Int64): boolean {
  const split = Math.max(start, end - 9);
  const billions = digitsAt(text, start, split);
  const units = digitsAt(text, split, end);
  into.setParts(sign * billions, sign * units);
  return billions + units >= 0;
}
