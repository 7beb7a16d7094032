import { CellError } from "./table.js";

export type DateOrder = "dmy" | "mdy";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

export const NOT_A_TIME = "is not a date and time. Write it like 2024-03-15T14:30:00.123456789Z";

/** Seconds from 1970 to that date's start, or NaN if there is no such date. */
function dateToSeconds(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists && year >= 1969 && year < 2262 ? date.getTime() / 1000 : NaN;
}

/** Reads one column's dates. It remembers whether day or month came first, once a date has shown it. */
export class DateReader {
  #order: DateOrder | undefined;

  constructor(order?: DateOrder) {
    this.#order = order;
  }

  /** Seconds from 1970 to the date's start, on the date's own clock. */
  read(text: string): number {
    const seconds = dateToSeconds(...this.#partsOf(text));
    if (Number.isNaN(seconds)) throw new CellError(NOT_A_TIME);
    return seconds;
  }

  #partsOf(text: string): [year: number, month: number, day: number] {
    const fields = (/^\D*(\d{4})(\d\d)(\d\d)\D*$/.exec(text)?.slice(1) ?? text.match(/\d+/g) ?? []).map(
      Number,
    );
    const words = text.toLowerCase().match(/[a-z]{3,}/g) ?? [];
    const named = words.map((word) => MONTHS.indexOf(word.slice(0, 3)) + 1).find((month) => month > 0);
    const [a, b, c] = fields;
    const fullYear = (year: number): number => (year < 100 ? year + 2000 : year);
    if (fields.length !== (named ? 2 : 3)) throw new CellError(NOT_A_TIME);
    if (named) return a > 31 ? [a, named, b] : [fullYear(b), named, a];
    if (a > 31) return [a, b, c];

    if (a > 12 || /\d\.\s?\d/.test(text)) this.#order ??= "dmy";
    else if (b > 12) this.#order ??= "mdy";
    if (!this.#order && a !== b) {
      throw new CellError(
        "could have the day or the month first. Write dates like 2024-03-15, or set `columns.date_order`",
      );
    }
    return this.#order === "dmy" ? [fullYear(c), b, a] : [fullYear(c), a, b];
  }
}

/** The date in a file's name, as seconds from 1970: 2024-03-15, 20240315, 03152024 or Nasdaq's S031524. */
export function dateInName(name: string): number | undefined {
  const spellings = [
    /(?<!\d)(?<y>\d{4})[-_.](?<m>\d\d)[-_.](?<d>\d\d)(?!\d)/g,
    /(?<!\d)(?<y>(?:19|20)\d\d)(?<m>\d\d)(?<d>\d\d)(?!\d)/g,
    /(?<!\d)(?<m>\d\d)(?<d>\d\d)(?<y>20\d\d)(?!\d)/g,
    /^S(?<m>\d\d)(?<d>\d\d)(?<y>\d\d)-/g,
  ];
  return spellings
    .flatMap((spelling) => [...name.matchAll(spelling)])
    .map(({ groups: { y, m, d } = {} }) => dateToSeconds(Number(y.padStart(4, "20")), Number(m), Number(d)))
    .find((seconds) => !Number.isNaN(seconds));
}
