import { checkedLength } from "../core/arguments.js";
import { ratio } from "../core/arithmetic.js";
import type { Summary } from "./summary.js";
import { SummaryQueue } from "./summary-queue.js";

/** The last `length` values. Every read is NaN until it is full. */
export class CountWindow {
  readonly #length: number;
  #queue = new SummaryQueue();
  /** Stands for time in the queue, one unit a value. */
  #seen = 0;

  constructor(length: number) {
    this.#length = checkedLength("CountWindow", length);
  }

  update(x: number): void {
    if (!Number.isFinite(x)) return;
    this.#queue.expire(++this.#seen - this.#length);
    this.#queue.add(this.#seen, x, 1);
  }

  get ready(): boolean {
    return this.#seen >= this.#length;
  }

  get sum(): number {
    return this.ready ? this.#queue.sumAfter(this.#seen - this.#length) : NaN;
  }

  get mean(): number {
    return this.ready ? this.#summary().mean : NaN;
  }

  get deviation(): number {
    return this.ready ? this.#summary().deviation : NaN;
  }

  get min(): number {
    return this.ready ? this.#summary().min : NaN;
  }

  get max(): number {
    return this.ready ? this.#summary().max : NaN;
  }

  zScore(x: number): number {
    return ratio(x - this.mean, this.deviation);
  }

  reset(): void {
    this.#queue = new SummaryQueue();
    this.#seen = 0;
  }

  #summary(): Summary {
    return this.#queue.after(this.#seen - this.#length);
  }
}
