import type { Bar } from "../core/bar.js";

/** The latest closed bars that are not empty, and who is told of each. */
export class BarHistory {
  readonly listeners: ((bar: Bar) => void)[] = [];
  readonly capacity: number;
  readonly #heikinAshi: boolean;
  readonly #ring: Bar[] = [];
  #next = 0;

  constructor(capacity: number, heikinAshi: boolean) {
    this.capacity = capacity;
    this.#heikinAshi = heikinAshi;
  }

  back(steps: number): Bar | undefined {
    if (steps >= this.#ring.length) return undefined;
    return this.#ring[(this.#next - 1 - steps + this.capacity) % this.capacity];
  }

  /** The latest bar that starts at or before `start`. */
  asOf(start: number): Bar | undefined {
    let low = 0;
    let high = this.#ring.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.back(middle)?.start ?? start) > start) low = middle + 1;
      else high = middle;
    }
    return this.back(low);
  }

  add(plain: Bar): void {
    const bar = this.#heikinAshi ? heikinAshi(plain, this.back(0)) : plain;
    this.#ring[this.#next] = bar;
    this.#next = (this.#next + 1) % this.capacity;
    for (const listener of this.listeners) listener(bar);
  }
}

function heikinAshi(bar: Bar, previous: Bar = bar): Bar {
  const open = (previous.open + previous.close) / 2;
  const close = (bar.open + bar.high + bar.low + bar.close) / 4;
  return { ...bar, open, high: Math.max(bar.high, open, close), low: Math.min(bar.low, open, close), close };
}
