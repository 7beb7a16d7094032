import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { rowRequest } from "../../engine/experiment/row-request.js";
import type { Task, TaskFunction } from "../../engine/jobs/executor.js";
import { runRowsJob } from "../../engine/jobs/rows-job.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { ChainLink } from "../../engine/rows/chain/chain.js";
import type { DayHealth } from "../../engine/rows/health.js";
import type { RowRequest } from "../../engine/rows/row-request.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { toNanoseconds } from "../../engine/time/timestamp.js";
import type { Leg } from "../chains/plan-legs.js";
import type { Period } from "../statistics/row-chunks.js";
import { checkData, type CheckedData, type DataOptions, namedFile } from "./check-data.js";
import { activeWithin } from "./cuts.js";
import { type ActiveLeg, inTimeOrder } from "./in-time-order.js";
import { syntheticMixture } from "./instruments.js";
import type { Part, PartResult } from "./part.js";
import { type SealedPeriod, sealedPeriods } from "./seals.js";
import { overlaps, planSplits, type SplitName, type Splits } from "./splits.js";

const MAX_REASONS = 6;

export interface SplitDataOptions extends DataOptions {
  /** Every plan that the workspace has used. */
  readonly earlier?: readonly Splits[];
  /** The test splits that nobody has opened. By default, all those of `earlier`. */
  readonly seals?: readonly SealedPeriod[];
  /** Used as they are, to reproduce a run. */
  readonly splits?: Splits;
}

/** One kind of sweep over rows: a task for each file, and how two files' statistics become one. */
export interface Pass<Input, Result> {
  readonly task: Task<TaskFunction<Part & Input, PartResult<Result>>>;
  merge(earlier: Result, later: Result): Result;
}

export interface Swept<Result> {
  /** Absent if no file has rows in the period. */
  readonly result: Result | undefined;
  readonly failures: readonly FeatureFailure[];
}

/** An experiment's files in time order, cut into splits. All evidence reads its rows through this. */
export class SplitData {
  readonly experiment: Experiment;
  readonly splits: Splits;
  /** For the user alone: they cover the test split too. */
  readonly warnings: readonly string[];
  readonly health: readonly DayHealth[];
  readonly #legs: readonly ActiveLeg[];
  readonly #options: SplitDataOptions;

  private constructor(options: SplitDataOptions, { legs, health, alarms, warnings }: CheckedData) {
    this.experiment = options.experiment;
    this.health = health;
    this.#options = options;
    this.#legs = inTimeOrder(legs);
    if (this.#legs.length === 0) {
      const reasons = [...alarms, ...warnings].slice(0, MAX_REASONS);
      throw new InputError(`There is no data to weigh features on. ${reasons.join(" ")}`);
    }
    const symbols = [...new Set(this.#legs.flatMap((leg) => leg.symbols))];
    const { earlier = [], seals = sealedPeriods(earlier, []) } = options;
    const plan = options.splits
      ? { splits: options.splits, warnings: [] }
      : planSplits(symbols, this.active(), options.experiment.splits, earlier, seals);
    this.splits = plan.splits;
    this.warnings = [...alarms, ...plan.warnings, ...warnings];
  }

  static async open(options: SplitDataOptions): Promise<SplitData> {
    return new SplitData(options, await checkData(options));
  }

  /** For whatever would spend the error budget. */
  refuseSyntheticMixture(): void {
    const mixture = syntheticMixture(this.#legs.map(namedFile));
    if (mixture) throw new InputError(mixture);
  }

  /** When there are rows: within a period or at all, in one request's files or in any. */
  active(within?: Period, only?: DataFile | Pick<RowRequest, "file" | "chain">): Period[] {
    const isAsked = ({ file, chain }: Leg): boolean =>
      !only ||
      ("file" in only ? file === only.file && chain?.opensAt === only.chain?.opensAt : file === only);
    const all = this.#legs.flatMap(({ leg, active }) => (isAsked(leg) ? active : []));
    return within ? activeWithin(all, within) : all;
  }

  /**
   * Each file's part of a split. No record from the split's end on is replayed, and rows stop the
   * longest horizon before it, so that no return belongs to two splits.
   */
  requests(split: SplitName | Period, columns: readonly FeatureColumn[]): Part[] {
    const { from, to } = typeof split === "string" ? this.splits[split] : split;
    const period = { from, to: to - Math.max(...this.experiment.target_s) };
    const end = toNanoseconds(to);
    return this.#legs
      .filter(({ active }) => active.some((open) => overlaps(open, period)))
      .map(({ leg, span, symbols }) => {
        const request: RowRequest = {
          ...rowRequest(this.experiment, leg.file, columns, "research"),
          ...legBefore(leg, end),
        };
        return {
          request: span.last < end ? request : { ...request, until: end - 1n },
          period,
          symbol: symbols[0],
        };
      });
  }

  /** Files run in parallel and merge in time order, so the bits do not depend on the workers. */
  async sweep<Input, Result>(
    pass: Pass<Input, Result>,
    split: SplitName | Period,
    columns: readonly FeatureColumn[],
    input: Input,
  ): Promise<Swept<Result>> {
    const { executor, signal } = this.#options;
    const failures: FeatureFailure[] = [];
    const running: Promise<PartResult<Result>>[] = [];
    let result: Result | undefined;
    const mergeOldest = async (): Promise<void> => {
      const [oldest] = running.splice(0, 1);
      const { statistics, summary } = await oldest;
      result = result === undefined ? statistics : pass.merge(result, statistics);
      failures.push(...summary.failures);
    };
    // A feature that hung on one file need not wait out its deadline on every other.
    const fatal = (): FeatureFailure[] =>
      failures.filter(({ cause }) => cause === "timeout" || cause === "memory");

    for (const { request, ...rest } of this.requests(split, columns)) {
      if (running.length >= 2 * executor.concurrency) await mergeOldest();
      const excluded = fatal();
      const part = { request: excluded.length > 0 ? { ...request, excluded } : request, ...rest };
      const job = runRowsJob(executor, pass.task, { ...input, ...part }, { signal });
      // Its rejection surfaces in turn, unless an earlier one has already ended the sweep.
      job.catch(() => undefined);
      running.push(job);
    }
    while (running.length > 0) await mergeOldest();
    return { result, failures };
  }
}

/** Without the files that start at or after `end`, so that nothing cached or recorded depends on them. */
function legBefore<Some extends Leg>(leg: Some, end: bigint): Some {
  const { chain, related } = leg;
  const isEarly = ({ from }: Pick<ChainLink, "from">): boolean => BigInt(from) < end;
  const books = Object.entries(related ?? {}).map(
    ([name, book]) =>
      [name, { ...book, legs: book.legs.filter(isEarly).map((each) => legBefore(each, end)) }] as const,
  );
  const closesAt = chain?.closesAt && isEarly({ from: chain.closesAt }) ? chain.closesAt : undefined;
  return {
    ...leg,
    ...(chain && { chain: { ...chain, links: chain.links.filter(isEarly), closesAt } }),
    ...(related && { related: Object.fromEntries(books) }),
  };
}
