import { checkedPositive, checkTime } from "../core/arguments.js";

/** The clock of a time-decayed part: how much weight is left since its last update. */
export class Decay {
  readonly #rate: number;
  #updatedAt = -Infinity;

  constructor(part: string, halfLifeS: number) {
    this.#rate = Math.LN2 / checkedPositive(part, "a half-life", halfLifeS);
  }

  /** 0 before the first `advance`. */
  factor(time: number): number {
    if (time === this.#updatedAt) return 1;
    checkTime(time, this.#updatedAt);
    return Math.exp((this.#updatedAt - time) * this.#rate);
  }

  advance(time: number): number {
    const factor = this.factor(time);
    this.#updatedAt = time;
    return factor;
  }
}
