import { checkedPositive, checkTime } from "../core/arguments.js";

/** Time is counted in steps, of which a half-life has this many. */
const STEPS = 64;
const STEP_BITS = 6;
/** No float64 is left of 1 after this many half-lives. */
const MAX_HALF_LIVES = 1075;

const AFTER_HALF_LIVES = new Float64Array(MAX_HALF_LIVES + 1);
for (let count = 0, left = 1; left > 0; count++, left /= 2) AFTER_HALF_LIVES[count] = left;
const AFTER_STEPS = Float64Array.from({ length: STEPS }, (_, step) => 2 ** (-step / STEPS));

/**
 * `2 ** (-steps / STEPS)` to the last digit or two: tables for the whole steps, and Taylor's series for the rest.
 * Unlike `Math.exp` it is no call, so a feature's numbers stay in their registers.
 */
function weightAfter(steps: number): number {
  const capped = steps < MAX_HALF_LIVES * STEPS ? steps : MAX_HALF_LIVES * STEPS;
  const whole = capped | 0;
  const x = (whole - capped) * (Math.LN2 / STEPS);
  const rest = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720))))));
  return AFTER_HALF_LIVES[whole >> STEP_BITS] * AFTER_STEPS[whole & (STEPS - 1)] * rest;
}

/** The clock of a time-decayed part: how much weight is left since its last update. */
export class Decay {
  readonly #stepsPerSecond: number;
  #updatedAt = -Infinity;

  constructor(part: string, halfLifeS: number) {
    this.#stepsPerSecond = STEPS / checkedPositive(part, "a half-life", halfLifeS);
  }

  /** 0 before the first `advance`. */
  factor(time: number): number {
    checkTime(time, this.#updatedAt);
    return weightAfter((time - this.#updatedAt) * this.#stepsPerSecond);
  }

  advance(time: number): number {
    const factor = this.factor(time);
    this.#updatedAt = time;
    return factor;
  }
}
