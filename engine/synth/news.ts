import { Random } from "../random.js";
import { Mood } from "./traders.js";

/** What ties one book of a correlated market to the others. */
export interface Tie {
  /** Counted from 0. */
  readonly book: number;
  /** Between any two books' moves. */
  readonly correlation: number;
  /** How many seconds after the news this book moves. */
  readonly lagS: number;
}

/** The deviation of the logarithm of a market's pace. */
export const PACE_DEVIATION = 0.5;

/**
 * When the books of a correlated market move, and which way. Every book draws the same news, and follows each
 * piece with a chance of √correlation. So each mid stays a martingale, and only a lag lets one predict another.
 */
export class News {
  /** Of this book's next move, in seconds since the open. */
  next: number;
  readonly #common: Random;
  readonly #pace: Mood;
  readonly #rate: number;
  readonly #tie: Tie;
  #second = 1;

  /** `rate` is in moves a second. */
  constructor(seed: number | string, day: number, rate: number, tie: Tie) {
    this.#common = new Random(seed, "news", day);
    this.#pace = new Mood(this.#common, 90, PACE_DEVIATION);
    this.#rate = rate;
    this.#tie = tie;
    this.next = tie.lagS;
    this.#schedule();
  }

  /** The draw, from 0 to 1, that decides the next move's direction. */
  take(own: Random): number {
    const common = this.#common.next();
    this.#schedule();
    return own.chance(Math.sqrt(this.#tie.correlation)) ? common : own.next();
  }

  #schedule(): void {
    this.next +=
      this.#common.exponential() / (this.#rate * Math.exp(this.#pace.value - PACE_DEVIATION ** 2 / 2));
    for (; this.#second <= this.next - this.#tie.lagS; this.#second++) this.#pace.step();
  }
}
