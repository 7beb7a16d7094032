import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Executor } from "../../engine/jobs/executor.js";
import { nameOf } from "../../engine/storage/list-files.js";
import { formatTimestamp } from "../../engine/time/timestamp.js";
import { unionOf } from "../splits/cuts.js";
import { groupMemberWarnings } from "../splits/file-warnings.js";
import { untrainedWarnings } from "../splits/member-legs.js";
import type { SealedPeriod } from "../splits/seals.js";
import { describePeriod, overlaps, planSplits, sharesSymbol } from "../splits/splits.js";
import { figuresOf } from "../statistics/figures-of.js";
import type { FeatureFigures } from "../statistics/figures.js";
import { mergeMetrics, type Metrics } from "../statistics/metrics.js";
import type { Period } from "../statistics/row-chunks.js";
import type { MeasureJob } from "./measure-rows.task.js";
import { type PooledMetrics, pooledMetrics } from "./pooled-metrics.js";
import { writeReceipt } from "./receipt.js";
import type { FinishedFile } from "./replay-files.js";
import { sealFrom, sealOf } from "./seal.js";
import { MEASURE_ROWS } from "./tasks.js";

export const METRICS_VERSION = 1;

/** The content of `metrics.json`. */
export interface RunMetrics extends Partial<PooledMetrics> {
  readonly version: typeof METRICS_VERSION;
  /** The test split, in ISO 8601. No figure uses a row or a return from it. Null if there is none. */
  readonly sealed: { readonly from: string; readonly to: string } | null;
  /** How many rows the figures are of. */
  readonly rows: number;
  readonly features: readonly FeatureFigures[];
  /** The same for each input that has rows before the test split. */
  readonly files: readonly {
    readonly input: string;
    readonly symbol?: string;
    /** Where its figures start: rows of a pre-open, in which the mid stands still, are left out. */
    readonly from: string;
    readonly rows: number;
    readonly features: readonly FeatureFigures[];
  }[];
}

interface MeasureOptions {
  readonly executor: Executor;
  readonly signal?: AbortSignal;
  readonly seals?: readonly SealedPeriod[];
}

/**
 * Measures the rows of `files`, which are in time order, up to the test split. Where that starts is
 * known only once every file has been replayed, so the file that it cuts through is read back. `symbols` are a
 * pool's members, or else one that is undefined.
 */
export async function measureRun(
  files: readonly FinishedFile[],
  experiment: Experiment,
  options: MeasureOptions,
  symbols: readonly (string | undefined)[],
): Promise<{ metrics: RunMetrics; warnings: string[] }> {
  const members = symbols.map((symbol) =>
    withoutOverlaps(files.filter(({ job }) => job.schema.symbol === symbol)),
  );
  const distinct = members.flatMap((member) => member.distinct);
  const warnings = groupMemberWarnings(members.map(({ warnings }, i) => ({ member: symbols[i], warnings })));
  const periods = members.flatMap((member) => activeIn(member.distinct));
  const active = experiment.instruments ? unionOf(periods) : periods;
  const own = sealOf(active, experiment.splits, experiment.target_s);
  const earlier = firstSealBefore(own.test?.from ?? Infinity, distinct, options.seals);
  const { test: sealed, until } = earlier ? sealFrom(earlier.from, active, experiment.target_s) : own;
  if (earlier) {
    warnings.push(
      `Research in this workspace has sealed ${earlier.symbols.join(", ")} from ${describePeriod(earlier)} as a test ` +
        "split, so the figures stop before it. They go further once `touchstone holdout` has opened it, or " +
        "`touchstone research` on later data has moved it.",
    );
  }

  const open = distinct.filter((file) => spanOf(file).from < until);
  const parts = await Promise.all(open.map((file) => measureFile(file, until, options)));
  const iso = (seconds: number): string => formatTimestamp(BigInt(seconds) * 1_000_000_000n);
  const inputs = open.map((file) => ({
    input: file.input,
    symbol: file.job.schema.symbol,
    from: iso(spanOf(file).from),
  }));
  const metrics = reportOf(parts, inputs, sealed ? { from: iso(sealed.from), to: iso(sealed.to) } : null);
  if (!experiment.instruments || open.length === 0) return { metrics, warnings };

  const { train } = planSplits([], active, experiment.splits).splits;
  const rows = open.map((file, i) => ({
    symbol: inputs[i].symbol ?? "",
    job: measureJob(file, until),
    metrics: parts[i],
  }));
  const results = new Map(
    members.map((member, i) => [symbols[i], member.distinct.map(({ result }) => result)]),
  );
  return {
    metrics: { ...metrics, ...(await pooledMetrics(rows, train.to, options)) },
    warnings: [...warnings, ...untrainedWarnings(results, train)],
  };
}

/** Merges the metrics of each of `inputs`, in that order. */
export function reportOf(
  parts: readonly Metrics[],
  inputs: readonly Pick<RunMetrics["files"][number], "input" | "symbol" | "from">[],
  sealed: RunMetrics["sealed"],
): RunMetrics {
  const total = parts.length > 0 ? parts.reduce(mergeMetrics) : undefined;
  const features = total ? figuresOf(total) : [];
  const files = parts.map((part, index) => ({
    input: inputs[index].input,
    ...(inputs[index].symbol !== undefined && { symbol: inputs[index].symbol }),
    from: inputs[index].from,
    rows: part.rows,
    features: part === total ? features : figuresOf(part),
  }));
  return { version: METRICS_VERSION, sealed, rows: total?.rows ?? 0, features, files };
}

/** The earliest of research's seals that holds any of these files' rows before `end`. */
function firstSealBefore(
  end: number,
  files: readonly FinishedFile[],
  seals: readonly SealedPeriod[] = [],
): SealedPeriod | undefined {
  return seals
    .toSorted((a, b) => a.from - b.from)
    .find((seal) => {
      const period = { from: seal.from, to: Math.min(seal.to, end) };
      return files.some((file) => overlaps(spanOf(file), period) && sharesSymbol(seal, file.result));
    });
}

async function measureFile(
  file: FinishedFile,
  cut: number,
  { executor, signal }: MeasureOptions,
): Promise<Metrics> {
  const { output, result } = file;
  const until = spanOf(file).to <= cut ? Infinity : cut;
  if (result.measured?.until === until) return result.measured.metrics;
  const start = result.checkpoint && result.checkpoint.lastS < until ? result.checkpoint.metrics : undefined;
  const metrics = await executor.run(MEASURE_ROWS, { ...measureJob(file, until), start }, { signal });
  await writeReceipt(output, { ...result, measured: { until, metrics } });
  return metrics;
}

function measureJob(file: FinishedFile, until: number): MeasureJob {
  const { schema, request } = file.job;
  return {
    source: { location: file.output.location, schema },
    columns: { ...schema, features: request.columns.map(({ name }) => name) },
    horizonsS: request.horizonsS,
    period: { from: spanOf(file).from, to: until },
  };
}

/** The same returns counted twice would make every interval look surer than it is. */
function withoutOverlaps(files: readonly FinishedFile[]): { distinct: FinishedFile[]; warnings: string[] } {
  const distinct: FinishedFile[] = [];
  const warnings: string[] = [];
  for (const file of files.filter(({ result }) => result.active.length > 0)) {
    const earlier = distinct.at(-1);
    const span = spanOf(file);
    // Periods are in whole seconds, so consecutive files may share one.
    if (earlier && overlaps(spanOf(earlier), { from: span.from + 1, to: span.to + 1 })) {
      const [name, other] = [file, earlier].map(({ input }) => nameOf(input));
      warnings.push(
        `${name} (${describePeriod(span)}) duplicates or overlaps ${other}. Its rows are written, but the metrics ` +
          "leave it out, and `research` refuses such data. Remove one of the two from `data_paths`.",
      );
    } else distinct.push(file);
  }
  return { distinct, warnings };
}

/** The files of one job may meet within a period, which is then one again, as research sees it. */
function activeIn(files: readonly FinishedFile[]): Period[] {
  const periods: Period[] = [];
  for (const { result } of files) {
    const open = result.resumes ? periods.pop() : undefined;
    periods.push(
      ...result.active.map((period, i) => (open && i === 0 ? { ...period, from: open.from } : period)),
    );
  }
  return periods;
}

function spanOf({ result: { active } }: FinishedFile): Period {
  return { from: active[0].from, to: active[active.length - 1].to };
}
