import { copyBytes } from "../../replay/runtime/copy-bytes.js";
import type { ReplayBatch } from "../../replay/runtime/replay-batch.js";
import { NS_PER_SECOND } from "../../time/timestamp.js";
import type { RowBatch } from "../row-batch.js";
import type { RowRequest } from "../row-request.js";

const TIMES = 0;
const MID = 1;
const FEATURES = 2;

/**
 * Holds rows back until the data has passed their longest horizon, and gives them their targets.
 * It runs outside the isolate, because targets look ahead.
 */
export class Targets {
  /** Some target in basis points is null because a mid was zero or negative. */
  metNonPositiveMid = false;
  readonly #horizons: readonly number[];
  readonly #inPrice: boolean;
  readonly #firstTarget: number;
  /** Times, mids, features and targets. Rows from `start` to `end` are waiting. */
  #columns: Float64Array[];
  #start = 0;
  #end = 0;
  /** For each horizon, the first row that has no target yet. */
  readonly #open: number[];
  #mid = NaN;
  #origin = 0n;
  #reached = -1;

  constructor({ columns, horizonsS, targetUnit }: Pick<RowRequest, "columns" | "horizonsS" | "targetUnit">) {
    this.#horizons = horizonsS.map((seconds) => Math.round(seconds * NS_PER_SECOND));
    this.#inPrice = targetUnit === "price";
    this.#firstTarget = FEATURES + columns.length;
    this.#columns = Array.from({ length: this.#firstTarget + horizonsS.length }, () => new Float64Array(0));
    this.#open = horizonsS.map(() => 0);
  }

  /** Returns the rows that are now whole. They are borrowed until the next call. */
  add(batch: ReplayBatch): RowBatch {
    if (batch.origin !== this.#origin) this.#moveOrigin(batch.origin);
    this.#reached = batch.reached;
    this.#makeRoom(batch.times.length);
    const first = this.#end;
    [batch.times, batch.mid, ...batch.features].forEach((values, column) =>
      copyBytes(values, this.#columns[column].subarray(first)),
    );
    this.#end += batch.times.length;

    const { times, mids, rowsBefore } = batch.ticks;
    for (let tick = 0; tick < times.length; tick++) {
      this.#resolveBefore(times[tick]);
      const cleared = mids[tick] === Infinity;
      if (cleared) this.#abandonBefore(first + rowsBefore[tick]);
      this.#mid = cleared ? NaN : mids[tick];
    }
    // More events may yet share the latest time.
    this.#resolveBefore(batch.reached);
    return this.#release();
  }

  finish(): RowBatch {
    this.#resolveBefore(this.#reached + 1);
    this.#abandonBefore(this.#end);
    return this.#release();
  }

  #moveOrigin(origin: bigint): void {
    const shift = Number(origin - this.#origin);
    for (let row = this.#start; row < this.#end; row++) this.#columns[TIMES][row] -= shift;
    this.#origin = origin;
  }

  /** The present mid is the later mid of every open row whose horizon ends before `time`. */
  #resolveBefore(time: number): void {
    const columns = this.#columns;
    const end = this.#end;
    const later = this.#mid;
    const times = columns[TIMES];
    const mids = columns[MID];
    for (let horizon = 0; horizon < this.#horizons.length; horizon++) {
      const targets = columns[this.#firstTarget + horizon];
      const cutoff = time - this.#horizons[horizon];
      let row = this.#open[horizon];
      // Neighbouring rows mostly share a mid, and a logarithm is dear.
      for (let earlier = NaN, target = NaN; row < end && times[row] < cutoff; row++) {
        if (mids[row] !== earlier) target = this.#targetOf((earlier = mids[row]), later);
        targets[row] = target;
      }
      this.#open[horizon] = row;
    }
  }

  #targetOf(earlier: number, later: number): number {
    if (this.#inPrice) return later - earlier;
    if (!(earlier <= 0 || later <= 0)) return 10_000 * Math.log(later / earlier);
    this.metNonPositiveMid = true;
    return NaN;
  }

  #abandonBefore(row: number): void {
    this.#open.forEach((open, horizon) => {
      this.#columns[this.#firstTarget + horizon].fill(NaN, open, row);
      this.#open[horizon] = Math.max(open, row);
    });
  }

  #release(): RowBatch {
    const whole = Math.min(this.#end, ...this.#open);
    const views = this.#columns.map((column) => column.subarray(this.#start, whole));
    this.#start = whole;
    return {
      origin: this.#origin,
      times: views[TIMES],
      mid: views[MID],
      features: views.slice(FEATURES, this.#firstTarget),
      targets: views.slice(this.#firstTarget),
    };
  }

  #makeRoom(rows: number): void {
    const start = this.#start;
    const end = this.#end;
    const capacity = this.#columns[TIMES].length;
    if (end + rows <= capacity) return;
    // Half as much again, so that waiting rows are moved only now and then.
    const wanted = Math.ceil((end - start + rows) * 1.5);
    this.#columns = this.#columns.map((column) => {
      if (wanted <= capacity) return column.copyWithin(0, start, end);
      const grown = new Float64Array(Math.ceil(wanted * 1.25));
      grown.set(column.subarray(start, end));
      return grown;
    });
    this.#open.forEach((open, horizon) => (this.#open[horizon] = open - start));
    this.#start = 0;
    this.#end = end - start;
  }
}
