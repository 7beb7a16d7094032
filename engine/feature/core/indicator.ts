import type { Bar } from "./bar.js";

/** A running figure over prices or bars. For bars, hand it to `Bars.track`, which updates it for you. */
export class Indicator<Input extends number | Bar> {
  readonly #start: () => (input: Input) => number;
  #step: (input: Input) => number;
  #value = NaN;

  /** `start` makes fresh state and returns the step from each input to the value, or to NaN. */
  constructor(start: () => (input: Input) => number) {
    this.#start = start;
    this.#step = start();
  }

  /** Returns the new value. */
  update(input: Input): number {
    if (isFiniteInput(input)) this.#value = this.#step(input);
    return this.#value;
  }

  get value(): number {
    return this.#value;
  }

  get ready(): boolean {
    return !Number.isNaN(this.#value);
  }

  reset(): void {
    this.#step = this.#start();
    this.#value = NaN;
  }

  /** The value after each input, from a fresh start. It leaves this indicator as it is. */
  batch(inputs: readonly Input[]): number[] {
    const fresh = new Indicator(this.#start);
    return inputs.map((input) => fresh.update(input));
  }
}

/** An indicator over any numbers. Of a bar it takes the close. */
export class PriceIndicator extends Indicator<number | Bar> {
  constructor(start: () => (price: number) => number) {
    super(() => {
      const step = start();
      return (input) => step(typeof input === "number" ? input : input.close);
    });
  }
}

function isFiniteInput(input: number | Bar): boolean {
  if (typeof input === "number") return Number.isFinite(input);
  const { open, high, low, close, volume, signedVolume, turnover } = input;
  return Number.isFinite(open + high + low + close + volume + signedVolume + turnover);
}
