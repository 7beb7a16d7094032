import type { Int64 } from "../../records/int64.js";
import type { Batch } from "../../table/batch.js";
import { isMissing } from "../../table/numbers.js";
import type { RowReader } from "../../table/row-reader.js";
import { CellError } from "../../table/table.js";

/** The undefined price, also as a float or a spreadsheet rounds it, and as either divides it by 10⁹. */
const UNDEFINED_PRICE = /^(9223372036854\d{6}([.,]0*)?|9[.,]22337\d*e\+?18|9223372036[.,]85\d*)$/i;
const NINE = 57;
/** A raw price of a tenth of a cent. No market quotes whole currency units this high. */
const MIN_RAW = 1e6;

/** Reads prices that are either raw (whole units of 1e-9) or pretty (currency units). No header says which. */
export class PriceUnit {
  readonly columns: readonly number[];
  readonly #row: RowReader;
  /** Undefined while every price has been zero or undefined, and so the same either way. */
  #raw: boolean | undefined;

  constructor(row: RowReader, columns: readonly number[]) {
    this.#row = row;
    this.columns = columns;
  }

  study(batch: Batch, timeColumn: number): void {
    if (this.#raw !== undefined) return;
    const cells = batch.cellsOf(this.columns);
    const spelt = cells.filter((text) => !UNDEFINED_PRICE.test(text)).flatMap((text) => this.#plain(text));
    const prices = spelt.map(Number).filter((price) => price !== 0);
    if (prices.length === 0) return;
    const largest = prices.reduce((most, price) => Math.max(most, Math.abs(price)), 0);
    const nineDecimals = spelt.some((text) => /\.\d{9}/.test(text));
    const rawTimes = /^\d+$/.test(batch.cell(0, timeColumn));
    // The finest ticks, such as the yen future's, are multiples of 500 raw units.
    const tiny =
      rawTimes && !spelt.some((text) => text.includes(".")) && prices.every((price) => price % 500 === 0);
    this.#raw = prices.every(Number.isInteger) && !nineDecimals && (largest >= MIN_RAW || tiny);
  }

  /** A cell that is no number is reported when its row is read, which knows the place. */
  #plain(text: string): string[] {
    try {
      return isMissing(text) ? [] : [this.#row.style.plain(text)];
    } catch (error) {
      if (error instanceof CellError) return [];
      throw error;
    }
  }

  read(column: number, into: Int64): void {
    const row = this.#row;
    const undefinedPrice =
      row.initial(column) === NINE && row.lengthOf(column) > 10 && UNDEFINED_PRICE.test(row.text(column));
    if (undefinedPrice || row.isMissing(column)) into.setPrice(NaN);
    else if (this.#raw) row.int64(column, into);
    else row.price(column, into);
  }
}
