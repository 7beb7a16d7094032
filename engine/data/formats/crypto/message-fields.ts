import { countAnomaly } from "../../records/anomalies.js";
import type { Anomalies } from "../../records/book-stream.js";
import { LEVEL_SIZE_DECIMALS, LEVEL_SIZE_SCALE } from "../../records/level-writer.js";
import { PRICE_SCALE } from "../../records/record.js";
import { Decimal } from "../../table/numbers.js";
import type { PriceLevel } from "./published-side.js";

const MAX_PRICE = 9.2e9;
const MAX_SIZE = 1e18;

export type Message = Partial<Record<string, unknown>>;

/** What is wrong with a message, as a clause. Whoever catches it adds the place. */
export class MessageError extends Error {}

export const isMessage = (value: unknown): value is Message =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function refuse(value: unknown, what: string): never {
  const shown = value === undefined ? "a missing field" : JSON.stringify(value).slice(0, 60);
  throw new MessageError(`${shown} is not ${what}`);
}

/** An update id, or a time in the exchange's unit. */
export function wholeField(value: unknown, what: string): number {
  const number = typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
  return typeof number === "number" && Number.isSafeInteger(number) ? number : refuse(value, what);
}

export function textField(value: unknown, what: string): string {
  return typeof value === "string" && value !== "" ? value : refuse(value, what);
}

/** Reads prices and sizes exactly, whether they are quoted or not. */
export class LevelFields {
  readonly #anomalies: Anomalies;
  readonly #number: Decimal = new Decimal();

  constructor(anomalies: Anomalies) {
    this.#anomalies = anomalies;
  }

  level(price: unknown, size: unknown): PriceLevel {
    const number = this.#number;
    if (!this.#read(price, 9) || Math.abs(number.whole) > MAX_PRICE) refuse(price, "a price");
    if (number.dropped > 1e-6 * (Math.abs(number.whole) + 1)) countAnomaly(this.#anomalies, "rounded_price");
    const nanos = number.whole * PRICE_SCALE + number.fraction;
    const isSize = this.#read(size, LEVEL_SIZE_DECIMALS) && number.whole <= MAX_SIZE;
    const units = number.whole * LEVEL_SIZE_SCALE + number.fraction;
    if (!isSize || units < 0) refuse(size, "a size");
    if (number.dropped > 1e-15 * units + 1e-6) countAnomaly(this.#anomalies, "rounded_size");
    return [nanos, units];
  }

  levels(list: unknown): PriceLevel[] {
    if (!Array.isArray(list)) refuse(list, "a list of levels");
    return list.map((pair: unknown) =>
      Array.isArray(pair) ? this.level(pair[0], pair[1]) : refuse(pair, "a price with a size"),
    );
  }

  #read(value: unknown, decimals: number): boolean {
    if (typeof value !== "string" && typeof value !== "number") return false;
    const text = String(value);
    if (this.#number.read(text, decimals)) return true;
    return /^-?\d+(\.\d+)?e[-+]?\d+$/i.test(text) && this.#number.read(Number(text).toFixed(20), decimals);
  }
}
