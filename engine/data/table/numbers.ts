import { CellError } from "./table.js";

export const SPREADSHEET_ROUNDED =
  "has lost digits, as when a spreadsheet rounds a long number. Use the original file, not one saved from a spreadsheet";

/** The value of the decimal digits in a range, or NaN if anything else is there. */
export function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >>> 0 > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

export const MINUS = 45;
const POINT = 46;

export const POWERS_OF_TEN: readonly number[] = Array.from({ length: 16 }, (_, power) =>
  Number(`1e${power}`),
);

/** A decimal number in two exact parts, both with its sign. It is filled in place. */
export class Decimal {
  whole: number = 0;
  /** In units of the last decimal that was asked for. */
  fraction: number = 0;
  /** What rounding dropped, as a share of that unit. */
  dropped: number = 0;

  /** Whether the text had a point. */
  pointed: boolean = false;

  /** Whether the range of text is a plain number, such as `-12.5`. */
  read(text: string, decimals: number, from: number = 0, end: number = text.length): boolean {
    const sign = text.charCodeAt(from) === MINUS ? -1 : 1;
    const start = sign < 0 ? from + 1 : from;
    let point = start;
    while (point < end && text.charCodeAt(point) !== POINT) point++;
    const kept = Math.max(0, Math.min(decimals, end - point - 1));
    const beyond = point + 1 + kept;
    const rest = beyond < end ? digitsAt(text, beyond, end) / 10 ** (end - beyond) : 0;
    this.pointed = point < end;
    this.whole = sign * digitsAt(text, start, point);
    this.fraction =
      sign * (digitsAt(text, point + 1, beyond) * POWERS_OF_TEN[decimals - kept] + Math.round(rest));
    this.dropped = Math.abs(rest - Math.round(rest));
    return point > start && !Number.isNaN(this.whole + this.fraction);
  }
}

/** One mark and three digits after it: a decimal to some, a thousand to others. */
const EITHER_WAY = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** Removes what people and spreadsheets put around and between digits, apart from points and commas. */
function undress(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/^="(.*)"$/, "$1")
    .replace(/[\s'’_$€£¥]/g, "")
    .replace(/^[−–]/, "-")
    .replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2")
    .replace(/^\+/, "");
}

/** The decimal mark, if this number gives it away. */
function markShownBy(cell: string): "." | "," | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const text = undress(cell);
  if (EITHER_WAY.test(text) || !/^-?[\d.,]+(e[-+]?\d+)?$/i.test(text)) return undefined;
  const [last, other] =
    text.lastIndexOf(".") > text.lastIndexOf(",") ? ([".", ","] as const) : ([",", "."] as const);
  return text.indexOf(last) === text.lastIndexOf(last) ? last : other;
}

/** How one file spells its numbers. */
export class NumberStyle {
  mark: "." | "," | undefined;
  readonly #delimiter: string | undefined;
  #studied: boolean = false;

  constructor(mark?: "." | ",", delimiter?: string) {
    this.mark = mark;
    this.#delimiter = delimiter;
  }

  /** Looks through the first batch for a number that settles the decimal mark. */
  study(cells: () => readonly string[]): void {
    if (this.mark || this.#studied) return;
    this.#studied = true;
    for (const cell of cells()) this.mark ??= markShownBy(cell);
  }

  /** The number spelt plainly, such as `-1234.5`, with no digit lost or gained. */
  plain(cell: string): string {
    const text = undress(cell);
    if (!this.mark && EITHER_WAY.test(text) && (text.includes(",") || this.#delimiter === ";")) {
      throw new CellError(
        "could be a decimal or a thousand, and nothing near it says which. Save the file without thousands separators and with a decimal point, or set `columns.decimal_mark`",
      );
    }
    const mark = (this.mark ??= markShownBy(text)) ?? ".";
    const pattern =
      mark === "."
        ? /^(-?)(\d*|\d{1,3}(?:,\d{2,3})*,\d{3})(?:\.(\d*))?(?:e([-+]?\d{1,2}))?$/i
        : /^(-?)(\d*|\d{1,3}(?:\.\d{3})+)(?:,(\d*))?(?:e([-+]?\d{1,2}))?$/i;
    const match = pattern.exec(text);
    if (!match || !/\d/.test(match[2] + (match[3] ?? ""))) {
      const clash = /^-?[\d.,]*\d[\d.,]*$/.test(text) ? ` with this file's decimal mark, "${mark}"` : "";
      throw new CellError(`is not a number${clash}. Mend or remove the line`);
    }
    const [, sign, grouped, fraction = "", exponent = "0"] = match;
    const whole = grouped.replace(/\D/g, "");
    return sign + shiftPoint(whole + fraction, whole.length + Number(exponent));
  }
}

/** The digits with a point after the first `point` of them. */
export function shiftPoint(digits: string, point: number): string {
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return point >= digits.length
    ? digits.padEnd(point, "0")
    : `${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** Whether the text is in scientific notation and leaves some of its whole digits unwritten. */
export function hidesDigits(text: string): boolean {
  const match = /^\s*-?\d(?:[.,](\d*))?e\+?(\d+)\s*$/i.exec(text);
  return match !== null && Number(match[2]) > (match[1] ?? "").length;
}

/** How tables spell a missing value. */
export function isMissing(text: string): boolean {
  return text === "" || (text.length <= 4 && /^(nan|nat|null|none|na|n\/a|#n\/a|<na>|\\n|-)$/i.test(text));
}
