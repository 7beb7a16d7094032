import { TWO_TO_32, UNDEFINED_PRICE_HIGH } from "./record.js";

const BILLION = 1e9;

/** A 64-bit field as two words, filled in place, so that a reader needs no BigInt per record. */
export class Int64 {
  low: number = 0;
  high: number = 0;

  setWords(low: number, high: number): void {
    this.low = low | 0;
    this.high = high | 0;
  }

  /** Exactly `billions` × 10⁹ + `units`: seconds and nanoseconds, or a price's two parts. */
  setParts(billions: number, units: number): void {
    // The low word is exact in modular arithmetic, and the double's error is far too small to reach the high one.
    this.low = (Math.imul(billions | 0, BILLION) + (units | 0)) | 0;
    this.high = Math.round((billions * BILLION + units - (this.low >>> 0)) / TWO_TO_32) | 0;
  }

  /** A whole number that a double holds exactly. */
  setNumber(value: number): void {
    this.setWords(value, Math.floor(value / TWO_TO_32));
  }

  setBigInt(value: bigint): void {
    this.setWords(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
  }

  /** From currency units; NaN is the undefined price. */
  setPrice(price: number): void {
    if (Number.isNaN(price)) return this.setWords(-1, UNDEFINED_PRICE_HIGH);
    const whole = Math.trunc(price);
    this.setParts(whole, Math.round((price - whole) * BILLION));
  }

  copy(other: Int64): void {
    this.low = other.low;
    this.high = other.high;
  }

  equals(other: Int64): boolean {
    return this.low === other.low && this.high === other.high;
  }

  isAfter(other: Int64): boolean {
    return this.high > other.high || (this.high === other.high && this.low >>> 0 > other.low >>> 0);
  }

  /** Signed. */
  toBigInt(): bigint {
    return (BigInt(this.high) << 32n) | BigInt(this.low >>> 0);
  }

  /** Signed, and rounded beyond 2⁵³. */
  toNumber(): number {
    return this.high * TWO_TO_32 + (this.low >>> 0);
  }
}

/** The unsigned 64-bit field whose low word is at `at`. */
export function unsignedAt(words: Int32Array, at: number): bigint {
  return (BigInt(words[at + 1] >>> 0) << 32n) | BigInt(words[at] >>> 0);
}
