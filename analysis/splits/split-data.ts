import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { readOptionsOf, rowRequest } from "../../engine/experiment/row-request.js";
import type { Executor, Task, TaskFunction } from "../../engine/jobs/executor.js";
import { runRowsJob } from "../../engine/jobs/rows-job.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { type DayHealth, lossWarnings, mergeHealth } from "../../engine/rows/health.js";
import type { RowRequest, RowSummary } from "../../engine/rows/row-request.js";
import { describeFiles } from "../../engine/rows/with-book-stream.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { formatTimestamp, toNanoseconds } from "../../engine/time/timestamp.js";
import { type Leg, passedOverWarnings, planLegs } from "../chains/plan-legs.js";
import type { Period } from "../statistics/row-chunks.js";
import { activeWithin } from "./cuts.js";
import { groupWarnings, warningsOf } from "./file-warnings.js";
import { instrumentWarnings, type NamedFile, syntheticMixture } from "./instruments.js";
import { type SealedPeriod, sealedPeriods } from "./seals.js";
import type { Part, PartResult } from "./part.js";
import type fileActivity from "./file-activity.task.js";
import type { FileActivity } from "./file-activity.task.js";
import { overlaps, planSplits, type SplitName, type Splits } from "./splits.js";

const FILE_ACTIVITY: Task<typeof fileActivity> = { module: "analysis/splits/file-activity" };

export interface SplitDataOptions {
  readonly experiment: Experiment;
  readonly files: readonly DataFile[];
  readonly executor: Executor;
  /** Every plan that the workspace has used. */
  readonly earlier?: readonly Splits[];
  /** The test splits that nobody has opened. By default, all those of `earlier`. */
  readonly seals?: readonly SealedPeriod[];
  /** Used as they are, to reproduce a run. */
  readonly splits?: Splits;
  readonly signal?: AbortSignal;
}

interface ActiveFile extends FileActivity {
  readonly file: DataFile;
  readonly leg: Leg;
  readonly span: NonNullable<RowSummary["span"]>;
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
  readonly #files: readonly ActiveFile[];
  readonly #options: SplitDataOptions;

  private constructor(
    options: SplitDataOptions,
    files: readonly ActiveFile[],
    warnings: readonly string[],
    health: readonly DayHealth[],
  ) {
    this.health = health;
    this.experiment = options.experiment;
    this.#options = options;
    this.#files = files;
    const symbols = [...new Set(files.flatMap((file) => file.symbols))];
    const { earlier = [], seals = sealedPeriods(earlier, []) } = options;
    const plan = options.splits
      ? { splits: options.splits, warnings: [] }
      : planSplits(symbols, this.active(), options.experiment.splits, earlier, seals);
    this.splits = plan.splits;
    this.warnings = [
      ...lossWarnings(health),
      ...instrumentWarnings(files.map(namedFile)),
      ...plan.warnings,
      ...warnings,
    ];
  }

  static async open(options: SplitDataOptions): Promise<SplitData> {
    const { experiment, executor, signal } = options;
    const read = readOptionsOf(experiment);
    const plan = await planLegs(options.files, read, options);
    const activities = await Promise.all(
      plan.legs.map(async (leg) => {
        const request = { ...rowRequest(experiment, leg.file, [], "research"), ...leg };
        return { file: leg.file, leg, ...(await executor.run(FILE_ACTIVITY, { request }, { signal })) };
      }),
    );
    const files = inTimeOrder(
      activities.flatMap((activity) => {
        const { span } = activity.summary;
        return span && activity.active.length > 0 ? [{ ...activity, span }] : [];
      }),
    );
    const warnings = activities
      .filter(({ active }) => active.length === 0)
      .map(({ file, summary }) => [`${file.location} gives no rows.`, ...warningsOf(summary)].join(" "));
    warnings.push(...passedOverWarnings(plan, read));
    if (files.length === 0) {
      throw new InputError(`There is no data to weigh features on. ${warnings.slice(0, 3).join(" ")}`);
    }
    const oddities = files.map(({ file, leg, summary }) => ({
      input: file.location,
      name: describeFiles(leg),
      warnings: warningsOf(summary),
    }));
    const health = mergeHealth(activities.flatMap(({ summary }) => summary.health));
    return new SplitData(options, files, [...warnings, ...groupWarnings(oddities)], health);
  }

  /** For whatever would spend the error budget. */
  refuseSyntheticMixture(): void {
    const mixture = syntheticMixture(this.#files.map(namedFile));
    if (mixture) throw new InputError(mixture);
  }

  /** When there are rows: within a period or at all, in one request's files or in any. */
  active(within?: Period, only?: DataFile | Pick<RowRequest, "file" | "chain">): Period[] {
    const isAsked = ({ file, chain }: Leg): boolean =>
      !only ||
      ("file" in only ? file === only.file && chain?.opensAt === only.chain?.opensAt : file === only);
    const all = this.#files.flatMap(({ leg, active }) => (isAsked(leg) ? active : []));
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
    return this.#files
      .filter(({ active }) => active.some((open) => overlaps(open, period)))
      .map(({ file, leg, span, symbols }) => {
        const request: RowRequest = {
          ...rowRequest(this.experiment, file, columns, "research"),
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
function legBefore(leg: Leg, end: bigint): Leg {
  if (!leg.chain) return leg;
  const { links, opensAt, closesAt } = leg.chain;
  const chain = { links: links.filter(({ from }) => BigInt(from) < end), opensAt };
  return { ...leg, chain: closesAt && BigInt(closesAt) < end ? { ...chain, closesAt } : chain };
}

function namedFile({ file, symbols }: ActiveFile): NamedFile {
  return { location: file.location, symbols };
}

/** Compares when files have rows, because a daily file's opening snapshot may carry older times. */
function inTimeOrder(files: readonly ActiveFile[]): ActiveFile[] {
  const start = ({ active }: ActiveFile): number => active[0].from;
  const sorted = files.toSorted((a, b) => start(a) - start(b) || Number(a.span.last - b.span.last));
  sorted.slice(1).forEach((later, i) => {
    const earlier = sorted[i];
    const duplicate = earlier.span.first === later.span.first && earlier.span.last === later.span.last;
    // Whole seconds: files that meet may share the one that they meet in.
    const shared = earlier.active[earlier.active.length - 1].to - start(later);
    if (!duplicate && (shared <= 1 || earlier.span.last <= later.span.first)) return;
    throw new InputError(
      `${later.file.location} ${duplicate ? "covers the same time as" : "overlaps"} ${earlier.file.location}: ` +
        `it starts at ${formatTimestamp(later.span.first)}, and the other ends at ${formatTimestamp(earlier.span.last)}. ` +
        "The same market moves would count twice. Take one of them out of `data_paths`." +
        instrumentWarnings([earlier, later].map(namedFile))
          .map((warning) => ` ${warning}`)
          .join(""),
    );
  });
  return sorted;
}
