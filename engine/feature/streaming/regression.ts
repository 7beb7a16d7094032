import { checkedLength } from "../core/arguments.js";
import { Decay } from "./decay.js";
import { PAIR_WIDTH, PairMoments } from "./pair-moments.js";

/** Least squares of y on x over the last `length` pairs. NaN until it is full, and while x does not vary. */
export class RollingRegression {
  // Pairs arrive in blocks of `length`. The window is the end of the last block and the start of this one.
  readonly #xs: Float64Array;
  readonly #ys: Float64Array;
  /** For each place in the last block, the moments from there to its end. */
  readonly #onward: Float64Array;
  readonly #block = new PairMoments();
  readonly #window = new PairMoments();
  #filled = 0;
  #ready = false;

  constructor(length: number) {
    const pairs = checkedLength("RollingRegression", length, 2);
    this.#xs = new Float64Array(pairs);
    this.#ys = new Float64Array(pairs);
    this.#onward = new Float64Array(pairs * PAIR_WIDTH);
  }

  update(x: number, y: number): void {
    if (!Number.isFinite(x) || !Number.isFinite(y)) return;
    this.#xs[this.#filled] = x;
    this.#ys[this.#filled] = y;
    this.#block.add(x, y);
    if (++this.#filled === this.#xs.length) this.#closeBlock();
    if (!this.#ready) return;
    this.#window.clear();
    this.#window.mergeStored(this.#onward, this.#filled * PAIR_WIDTH);
    this.#window.merge(this.#block);
  }

  get correlation(): number {
    return this.#window.correlation;
  }

  get slope(): number {
    return this.#window.slope;
  }

  get intercept(): number {
    return this.#window.intercept;
  }

  #closeBlock(): void {
    const moments = this.#block;
    moments.clear();
    for (let place = this.#filled - 1; place >= 0; place--) {
      moments.add(this.#xs[place], this.#ys[place]);
      moments.store(this.#onward, place * PAIR_WIDTH);
    }
    moments.clear();
    this.#filled = 0;
    this.#ready = true;
  }
}

/** Least squares of y on x, with weights that halve every `halfLifeS` seconds. NaN until x has varied. */
export class DecayedRegression {
  readonly #decay: Decay;
  readonly #moments = new PairMoments();

  constructor(halfLifeS: number) {
    this.#decay = new Decay("DecayedRegression", halfLifeS);
  }

  update(time: number, x: number, y: number): void {
    if (!Number.isFinite(x) || !Number.isFinite(y)) return;
    this.#moments.scale(this.#decay.advance(time));
    this.#moments.add(x, y);
  }

  get correlation(): number {
    return this.#moments.correlation;
  }

  get slope(): number {
    return this.#moments.slope;
  }

  get intercept(): number {
    return this.#moments.intercept;
  }
}
