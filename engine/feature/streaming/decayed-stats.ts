import { ratio } from "../core/arithmetic.js";
import { Decay } from "./decay.js";

/** The mean and variance of observations whose weights halve every `halfLifeS` seconds. */
export class DecayedStats {
  readonly #decay: Decay;
  #weight = 0;
  #mean = 0;
  #variance = 0;
  #count = 0;

  constructor(halfLifeS: number) {
    this.#decay = new Decay("DecayedStats", halfLifeS);
  }

  /** `weight` is 1 unless given; one that is not above 0 skips the observation. */
  update(time: number, x: number, weight: number = 1): void {
    if (!Number.isFinite(x) || !(weight > 0 && weight < Infinity)) return;
    const earlier = this.#weight * this.#decay.advance(time);
    this.#weight = earlier + weight;
    const share = weight / this.#weight;
    const distance = x - this.#mean;
    this.#mean = share === 1 ? x : this.#mean + share * distance;
    this.#variance = (earlier / this.#weight) * (this.#variance + share * distance * distance);
    if (this.#count < 2) this.#count++;
  }

  get mean(): number {
    return this.#count > 0 ? this.#mean : NaN;
  }

  /** NaN before the second observation. */
  get variance(): number {
    return this.#count > 1 ? this.#variance : NaN;
  }

  get deviation(): number {
    return Math.sqrt(this.variance);
  }

  /** `(x - mean) / deviation`; NaN while the deviation is 0. */
  zScore(x: number): number {
    return ratio(x - this.mean, this.deviation);
  }
}
