import { instantsAt, wallClockToUtcS } from "../../time/time-zone.js";
import type { Int64 } from "../records/int64.js";
import { matchesAt } from "./batch.js";
import { type DateOrder, DateReader, NOT_A_TIME } from "./dates.js";
import {
  Decimal,
  digitsAt,
  hidesDigits,
  isMissing,
  type NumberStyle,
  POWERS_OF_TEN,
  shiftPoint,
  SPREADSHEET_ROUNDED,
} from "./numbers.js";
import { CellError } from "./table.js";

export interface TimeStyle {
  /** Of times that are numbers. Left out, it follows from their magnitude. */
  readonly unit?: "s" | "ms" | "us" | "ns";
  /** Of times that name none. Default: UTC. */
  readonly zone?: string;
  readonly dateOrder?: DateOrder;
  /** Whole numbers that are no recent time in any unit are nanoseconds, as in DBN. */
  readonly defaultsToNs?: boolean;
}

const UNIT_DECIMALS = { s: 0, ms: 3, us: 6, ns: 9 };
const UNDEFINED_TIMES = ["0", "18446744073709551615", "-9223372036854775808"];
/** 2262, where signed 64-bit nanoseconds end. */
const LATEST_S = 9.2e9;
/** A date, the hour and minute, the seconds, then whatever follows. */
const DATE_AND_TIME = /^((.*?\d\D+?)(\d{1,2}):(\d\d):)(\d\d(?:[.,:]\d+)?)(.*)$/;
const MERIDIEM_AND_ZONE = /^\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?\s*(?:utc)?$/i;

/** Reads one column's times, in any spelling. */
export class TimeReader {
  /** How many times had a date and no zone. */
  zoneless: number = 0;
  readonly #style: TimeStyle;
  readonly #numbers: NumberStyle;
  readonly #dates: DateReader;
  readonly #seconds: Decimal = new Decimal();
  /** The text before and after the seconds of the last time, and the minute that it meant. */
  #minute = { before: "\0", after: "", utcS: 0, zoneless: 0 };
  #unitDecimals: number | undefined;
  #sawFraction: boolean = false;

  constructor(style: TimeStyle, numbers: NumberStyle) {
    this.#style = style;
    this.#numbers = numbers;
    this.#dates = new DateReader(style.dateOrder);
    this.#unitDecimals = style.unit && UNIT_DECIMALS[style.unit];
  }

  /** Whether there were many times, all on whole seconds and with no zone, as a spreadsheet writes them. */
  get looksRounded(): boolean {
    return this.zoneless >= 10 && !this.#sawFraction;
  }

  /** Gives the UTC nanoseconds of a range of text, or returns false if it holds no time. */
  read(source: string, start: number, end: number, into: Int64): boolean {
    const { before, after } = this.#minute;
    const from = start + before.length;
    const to = end - after.length;
    const sameMinute = from < to && matchesAt(source, start, before) && matchesAt(source, to, after);
    if (sameMinute && this.#readSeconds(source, from, to, into)) return true;
    // Whole numbers in the column's unit, from 2001 on, need no string.
    const decimals = this.#unitDecimals ?? UNIT_DECIMALS.ns;
    if (end - start === 10 + decimals) {
      const whole = digitsAt(source, start, start + 10);
      const nanoseconds = digitsAt(source, start + 10, end) * POWERS_OF_TEN[9 - decimals];
      into.setParts(whole, nanoseconds);
      if (whole + nanoseconds > 0 && whole < LATEST_S) return true;
    }
    const text = source.slice(start, end);
    if (isMissing(text) || UNDEFINED_TIMES.includes(text)) return false;
    const spelt = text.replace(/^(\d{8}T\d\d)(\d\d)(\d\d)/, "$1:$2:$3");
    if (/:|\d[-/]/.test(spelt)) this.#readDateAndTime(spelt, into);
    else this.#readNumber(text, into);
    return true;
  }

  #readSeconds(text: string, start: number, end: number, into: Int64): boolean {
    const seconds = this.#seconds;
    const minute = this.#minute;
    if (!seconds.read(text, 9, start, end) || seconds.whole > 60 || text[start] === "-") return false;
    into.setParts(minute.utcS + seconds.whole, seconds.fraction);
    this.#sawFraction ||= seconds.fraction !== 0;
    this.zoneless += minute.zoneless;
    return true;
  }

  #readDateAndTime(text: string, into: Int64): void {
    const match = text.length < 100 ? DATE_AND_TIME.exec(text.replace(/\s/g, " ")) : null;
    if (!match) {
      if (!/(^|[\sT])\d{1,2}:\d\d(\.\d+)?(\s?[ap]m)?$/i.test(text)) throw new CellError(NOT_A_TIME);
      throw new CellError(
        "has lost its date or its seconds, as when a spreadsheet rounds a time. Use the original file",
      );
    }
    const [, before, date, hours, minutes, seconds, after] = match;
    const suffix = MERIDIEM_AND_ZONE.exec(after);
    if (!suffix) throw new CellError("ends in an unknown zone. Write Z, or an offset such as -05:00");
    const [, meridiem, utc, sign, offsetHours = "0", offsetMinutes = "0"] = suffix;
    const hour = meridiem ? (Number(hours) % 12) + (/p/i.test(meridiem) ? 12 : 0) : Number(hours);
    if (hour > 23 || Number(minutes) > 59) throw new CellError(NOT_A_TIME);

    const wallS = this.#dates.read(date) + hour * 3600 + Number(minutes) * 60;
    const offsetS = (sign === "-" ? -1 : 1) * (Number(offsetHours) * 3600 + Number(offsetMinutes) * 60);
    const zoneless = utc || sign ? 0 : 1;
    this.#minute = { before, after, zoneless, utcS: zoneless ? this.#localToUtcS(wallS) : wallS - offsetS };
    if (this.#minute.utcS < 0 || !this.#readSeconds(seconds.replace(/[,:]/, "."), 0, seconds.length, into))
      throw new CellError(NOT_A_TIME);
  }

  /** In the hour that autumn repeats, the first instant that does not take the file back in time. */
  #localToUtcS(wallS: number): number {
    const zone = this.#style.zone ?? "UTC";
    return (
      instantsAt(zone, wallS).find((utcS) => utcS >= this.#minute.utcS - 60) ?? wallClockToUtcS(zone, wallS)
    );
  }

  #readNumber(text: string, into: Int64): void {
    if (hidesDigits(text)) throw new CellError(SPREADSHEET_ROUNDED);
    const plain = /^\d+$/.test(text) ? text : this.#numbers.plain(text);
    const [whole, fraction = ""] = plain.split(".");
    // Dates from 1973 to 2262 have 9 or 10 digits in seconds, so the length gives the unit away.
    const implied = [0, 3, 6, 9].find((decimals) => [9, 10].includes(whole.length - decimals));
    const recent = whole >= "12" && whole < "22";
    this.#unitDecimals ??=
      this.#style.defaultsToNs && !recent && fraction === "" ? UNIT_DECIMALS.ns : implied;
    if (this.#unitDecimals === undefined) {
      const serial =
        whole.length === 5 ? ", or is a spreadsheet's count of days, which has lost the nanoseconds" : "";
      throw new CellError(
        `is not a time since 1970 in s, ms, µs or ns${serial}. Use the original file, or set \`columns.time_unit\``,
      );
    }
    const seconds = this.#seconds;
    const valid = seconds.read(shiftPoint(whole + fraction, whole.length - this.#unitDecimals), 9);
    if (!valid || plain.startsWith("-") || seconds.whole > LATEST_S) {
      throw new CellError(
        "is not a time between 1970 and 2262. Check the line, and `columns.time_unit` if it is set",
      );
    }
    into.setParts(seconds.whole, seconds.fraction);
  }
}
