import { NS_PER_SECOND, toNanoseconds } from "../../../engine/time/timestamp.js";
import type { Period } from "../../statistics/row-chunks.js";

/** One book's predictions, made outside, in time order. */
export interface Predictions {
  /** UTC nanoseconds: when each became known. */
  readonly times: BigInt64Array;
  readonly values: Float64Array;
}

export const NO_PREDICTIONS: Predictions = { times: new BigInt64Array(0), values: new Float64Array(0) };

export class PredictionsBuilder {
  #times = new BigInt64Array(1024);
  readonly #values: number[] = [];

  add(time: bigint, value: number): void {
    if (this.#values.length === this.#times.length) {
      const larger = new BigInt64Array(2 * this.#times.length);
      larger.set(this.#times);
      this.#times = larger;
    }
    this.#times[this.#values.length] = time;
    this.#values.push(value);
  }

  /** Those of one time keep their order. */
  finish(): Predictions {
    const times = this.#times;
    const order = Uint32Array.from(this.#values.keys()).sort(
      (a, b) => Number(times[a] > times[b]) - Number(times[a] < times[b]) || a - b,
    );
    return {
      times: BigInt64Array.from(order, (i) => times[i]),
      values: Float64Array.from(order, (i) => this.#values[i]),
    };
  }
}

/** A copy, small enough to send with a job. */
export function predictionsIn({ times, values }: Predictions, { from, to }: Period): Predictions {
  const [start, end] = [from, to].map((seconds) => {
    const whole = Math.floor(seconds);
    const time = toNanoseconds(whole) + BigInt(Math.round((seconds - whole) * NS_PER_SECOND));
    let [low, high] = [0, times.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (times[middle] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  });
  return { times: times.slice(start, end), values: values.slice(start, end) };
}

/**
 * Gives each prediction to the first row at or after its time, and to no other. A row takes the latest
 * of those that are due, unless it is older than `maxAgeS`. Rows must come in time order.
 */
export function alignPredictions(
  { times, values }: Predictions,
  maxAgeS: number,
): (origin: bigint, rowTimes: Float64Array) => Float64Array {
  let next = 0;
  return (origin, rowTimes) =>
    rowTimes.map((now) => {
      const first = next;
      while (next < times.length && Number(times[next] - origin) <= now) next++;
      const isFresh = next > first && now - Number(times[next - 1] - origin) <= maxAgeS * NS_PER_SECOND;
      return isFresh ? values[next - 1] : NaN;
    });
}
