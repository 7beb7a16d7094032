import { ratio } from "../core/arithmetic.js";

/** How many numbers stored moments take. */
export const PAIR_WIDTH = 6;

/** The weighted means of pairs, and their sums of squares and products about those means. */
export class PairMoments {
  #weight = 0;
  #meanX = 0;
  #meanY = 0;
  #xx = 0;
  #yy = 0;
  #xy = 0;

  clear(): void {
    this.#weight = this.#meanX = this.#meanY = this.#xx = this.#yy = this.#xy = 0;
  }

  scale(factor: number): void {
    this.#weight *= factor;
    this.#xx *= factor;
    this.#yy *= factor;
    this.#xy *= factor;
  }

  add(x: number, y: number): void {
    this.#merge(1, x, y, 0, 0, 0);
  }

  merge(other: PairMoments): void {
    this.#merge(other.#weight, other.#meanX, other.#meanY, other.#xx, other.#yy, other.#xy);
  }

  mergeStored(data: Float64Array, at: number): void {
    this.#merge(data[at], data[at + 1], data[at + 2], data[at + 3], data[at + 4], data[at + 5]);
  }

  store(data: Float64Array, at: number): void {
    data[at] = this.#weight;
    data[at + 1] = this.#meanX;
    data[at + 2] = this.#meanY;
    data[at + 3] = this.#xx;
    data[at + 4] = this.#yy;
    data[at + 5] = this.#xy;
  }

  get correlation(): number {
    return Math.max(-1, Math.min(1, ratio(this.#xy, Math.sqrt(this.#xx) * Math.sqrt(this.#yy))));
  }

  get slope(): number {
    return ratio(this.#xy, this.#xx);
  }

  get intercept(): number {
    return this.#meanY - this.slope * this.#meanX;
  }

  #merge(weight: number, meanX: number, meanY: number, xx: number, yy: number, xy: number): void {
    if (weight === 0) return;
    const share = weight / (this.#weight + weight);
    const cross = this.#weight * share;
    const dx = meanX - this.#meanX;
    const dy = meanY - this.#meanY;
    this.#weight += weight;
    this.#meanX = share === 1 ? meanX : this.#meanX + share * dx;
    this.#meanY = share === 1 ? meanY : this.#meanY + share * dy;
    this.#xx += xx + cross * dx * dx;
    this.#yy += yy + cross * dy * dy;
    this.#xy += xy + cross * dx * dy;
  }
}
