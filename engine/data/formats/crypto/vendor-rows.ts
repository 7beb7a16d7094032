import { InputError } from "../../../errors.js";
import { countAnomaly } from "../../records/anomalies.js";
import { Int64 } from "../../records/int64.js";
import { LEVEL_SIZE_DECIMALS } from "../../records/level-writer.js";
import { ASK, BID } from "../../records/record.js";
import type { Reading } from "../../records/record-source.js";
import type { Batch } from "../../table/batch.js";
import { type OpeningLine, openingLines } from "../../table/csv.js";
import { RoundingWatch } from "../../table/rounding-watch.js";
import { RowReader } from "../../table/row-reader.js";
import { CellError, columnKey, findColumn, type Table } from "../../table/table.js";
import { EpochTimeReader } from "./epoch-times.js";
import { type NamedBook, NamedBooks } from "./named-books.js";
import type { PriceLevel } from "./published-side.js";

const SIDES: Readonly<Partial<Record<string, number>>> = {
  b: BID,
  bid: BID,
  buy: BID,
  a: ASK,
  ask: ASK,
  sell: ASK,
};

/** The first opening line that names all these columns. */
export function headerWith(reading: Reading, names: readonly string[]): OpeningLine | undefined {
  return openingLines(reading).find(({ cells }) => {
    const keys = cells.map(columnKey);
    return !cells[0].includes("{") && names.every((name) => keys.includes(columnKey(name)));
  });
}

/** The cells that vendors' tables of levels and trades have in common. */
export class VendorRows<State> {
  readonly row: RowReader;
  readonly books: NamedBooks<State>;
  readonly #reading: Reading;
  readonly #header: readonly string[];
  readonly #symbol: number;
  readonly #exchange: number;
  readonly #times: Map<number, EpochTimeReader> = new Map();
  readonly #longTimes: RoundingWatch = new RoundingWatch();
  readonly #price: Int64 = new Int64();
  #latest: { readonly book: NamedBook<State>; readonly exchange: string } | undefined;

  constructor(reading: Reading, table: Table, format: string, create: () => State) {
    this.#reading = reading;
    this.#header = table.header;
    this.row = new RowReader(reading, table);
    this.books = new NamedBooks(reading, format, create);
    this.#symbol = this.optional("symbol");
    this.#exchange = this.optional("exchange");
  }

  /** The first of these columns that the table has, or -1. */
  optional(...names: string[]): number {
    return (
      names.map((name) => findColumn(this.#header, name, this.#reading.name)).find((at) => at >= 0) ?? -1
    );
  }

  column(name: string): number {
    const at = this.optional(name);
    if (at < 0) throw new InputError(`${this.#reading.name} has no column ${name}. Use the original file.`);
    return at;
  }

  study(batch: Batch, columns: readonly number[]): void {
    this.row.style.study(() => batch.cellsOf(columns));
  }

  book(): NamedBook<State> {
    const { row } = this;
    const latest = this.#latest;
    if (latest && row.equals(this.#symbol, latest.book.symbol) && row.equals(this.#exchange, latest.exchange))
      return latest.book;
    const exchange = row.text(this.#exchange);
    this.#latest = { book: this.books.of(row.text(this.#symbol), exchange), exchange };
    return this.#latest.book;
  }

  /** False if the cell is empty. */
  time(column: number, into: Int64, zone?: string): boolean {
    let times = this.#times.get(column);
    if (!times) this.#times.set(column, (times = new EpochTimeReader({ zone }, this.row.style)));
    return this.row.time(column, times, into);
  }

  /** The time that orders the rows, which each must have. */
  arrival(column: number, into: Int64, zone?: string): void {
    if (!this.time(column, into, zone)) throw new CellError("gives the row no time. Mend or remove the line");
    this.#longTimes.see(this.row, column);
  }

  side(column: number): number {
    if (this.row.equals(column, "bid")) return BID;
    if (this.row.equals(column, "ask")) return ASK;
    const side = SIDES[this.row.text(column).toLowerCase()];
    if (typeof side !== "number") throw new CellError("is neither bid nor ask. Mend or remove the line");
    return side;
  }

  flag(column: number): boolean {
    if (this.row.equals(column, "false")) return false;
    const text = this.row.text(column);
    if (/^(true|t|1|yes|y)$/i.test(text)) return true;
    if (/^(false|f|0|no|n)$/i.test(text)) return false;
    throw new CellError("is neither true nor false. Mend or remove the line");
  }

  price(column: number, into: Int64): void {
    if (this.row.isMissing(column)) throw new CellError("gives the row no price. Mend or remove the line");
    this.row.price(column, into);
  }

  size(column: number): number {
    return this.row.size(column, LEVEL_SIZE_DECIMALS);
  }

  level(price: number, size: number): PriceLevel {
    this.price(price, this.#price);
    return [this.#price.toNumber(), this.size(size)];
  }

  finish(): void {
    const rounded = this.#longTimes.looksRounded || [...this.#times.values()].some((one) => one.looksRounded);
    if (rounded) countAnomaly(this.#reading.anomalies, "rounded_times");
  }
}
