import type { RowReader } from "./row-reader.js";

/** A spreadsheet keeps this many significant digits, and writes zeros for the rest. */
const SPREADSHEET_DIGITS = 15;
/** So many long numbers end in zeros by chance less than once in a million files. */
const ENOUGH_ZEROS = 6;

/** Notices a column of long whole numbers that a spreadsheet has cut to 15 digits. */
export class RoundingWatch {
  #zeros: number = 0;
  #intact: boolean = false;
  /** A clock that ticks in milliseconds has zeros too, but they start before the 16th digit. */
  #usesAllDigits: boolean = false;

  get looksRounded(): boolean {
    return !this.#intact && this.#usesAllDigits && this.#zeros >= ENOUGH_ZEROS;
  }

  see(row: RowReader, column: number): void {
    if (this.#intact || row.lengthOf(column) <= SPREADSHEET_DIGITS) return;
    const text = row.text(column);
    this.#intact = !/^\d{15}0+$/.test(text);
    this.#usesAllDigits ||= text[SPREADSHEET_DIGITS - 1] !== "0";
    this.#zeros += text.length - SPREADSHEET_DIGITS;
  }
}
