import type { RowBatch } from "../../../engine/rows/row-batch.js";
import type { RowRequest } from "../../../engine/rows/row-request.js";
import { type Measure, MEASURES } from "./measures.js";

/** Aggregates over training data: all that a model learns of the market. NaN where nothing was seen. */
export interface MarketSummary {
  /** The smallest gap between two quoted prices, in currency units. */
  readonly tick: number;
  /** Medians over time, as are the next three. */
  readonly spreadTicks: number;
  readonly levels: number;
  readonly topSize: number;
  readonly topOrders: number;
  /** The share of the time for which the spread is one tick. */
  readonly tightShare: number;
  readonly eventsPerSecond: Readonly<Record<"add" | "cancel" | "modify" | "trade", number>>;
  readonly meanTradeSize: number;
  /** The share of cancels whose order's age is known. */
  readonly agedShare: number;
  /** The judged one first. */
  readonly horizons: readonly {
    readonly seconds: number;
    /** Root mean square, in `targetUnit`. */
    readonly size: number;
    readonly zeroShare: number;
  }[];
  readonly targetUnit: "bps" | "price";
}

export const SUMMARY_PERIOD_NS = 1e9;

/** Quantiles in bounded memory: values are counted by their first six digits, or fewer once there are many. */
class Quantiles {
  readonly #counts = new Map<number, number>();
  #total = 0;

  add(value: number): void {
    if (!Number.isFinite(value)) return;
    const key = Number(value.toPrecision(this.#counts.size < 10_000 ? 6 : 3));
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    this.#total++;
  }

  /** The least value that at least this share of all do not exceed. */
  quantile(share: number): number {
    let left = share * this.#total;
    for (const [value, count] of [...this.#counts].sort(([a], [b]) => a - b)) {
      left -= count;
      if (left <= 0) return value;
    }
    return NaN;
  }

  shareBelow(limit: number): number {
    return (
      [...this.#counts].reduce((sum, [value, count]) => sum + (value < limit ? count : 0), 0) / this.#total
    );
  }
}

const FIRST_COUNT = MEASURES.indexOf("add");

/** Reduces the measures's rows, with a column for each of `MEASURES`, to the data's character. */
export class MarketSummariser {
  readonly #request: Pick<RowRequest, "horizonsS" | "targetUnit">;
  readonly #states = MEASURES.slice(0, FIRST_COUNT).map(() => new Quantiles());
  readonly #totals = new Float64Array(MEASURES.length);
  readonly #previous = new Float64Array(MEASURES.length);
  readonly #returns: { seconds: number; rows: number; zeros: number; squares: number }[];
  #previousTime = NaN;
  #seconds = 0;

  constructor(request: Pick<RowRequest, "horizonsS" | "targetUnit">) {
    this.#request = request;
    this.#returns = request.horizonsS.map((seconds) => ({ seconds, rows: 0, zeros: 0, squares: 0 }));
  }

  startFile(): void {
    this.#previousTime = NaN;
  }

  add({ times, features, targets }: RowBatch): void {
    for (let row = 0; row < times.length; row++) {
      this.#states.forEach((quantiles, column) => quantiles.add(features[column][row]));

      // Only unbroken seconds count, so that a night or a halt does not thin the rates.
      const unbroken = times[row] - this.#previousTime === SUMMARY_PERIOD_NS;
      this.#previousTime = times[row];
      if (unbroken) this.#seconds++;
      for (let column = FIRST_COUNT; column < MEASURES.length; column++) {
        // A book clear starts the counts again.
        const step = features[column][row] - this.#previous[column];
        if (unbroken && step > 0) this.#totals[column] += step;
        this.#previous[column] = features[column][row];
      }

      this.#returns.forEach((sums, horizon) => {
        const value = targets[horizon][row];
        if (Number.isNaN(value)) return;
        sums.rows++;
        sums.zeros += Number(value === 0);
        sums.squares += value * value;
      });
    }
  }

  finish(): MarketSummary {
    const state = (measure: Measure): Quantiles => this.#states[MEASURES.indexOf(measure)];
    const total = (measure: Measure): number => this.#totals[MEASURES.indexOf(measure)];
    const rate = (measure: Measure): number => total(measure) / this.#seconds;
    // Not the very least gap, which one stray price between ticks would set.
    const tick = state("gap").quantile(0.01);
    return {
      tick,
      spreadTicks: state("spread").quantile(0.5) / tick,
      tightShare: state("spread").shareBelow(1.5 * tick),
      levels: state("levels").quantile(0.5),
      topSize: state("topSize").quantile(0.5),
      topOrders: state("topOrders").quantile(0.5),
      eventsPerSecond: {
        add: rate("add"),
        cancel: rate("cancel"),
        modify: rate("modify"),
        trade: rate("trade"),
      },
      meanTradeSize: total("volume") / total("trade"),
      agedShare: total("aged") / total("cancel"),
      horizons: this.#returns.map(({ seconds, rows, zeros, squares }) => ({
        seconds,
        size: Math.sqrt(squares / rows),
        zeroShare: zeros / rows,
      })),
      targetUnit: this.#request.targetUnit,
    };
  }
}
