import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Executor } from "../../engine/jobs/executor.js";
import { nameOf } from "../../engine/storage/list-files.js";
import { formatTimestamp } from "../../engine/time/timestamp.js";
import type { SealedPeriod } from "../splits/seals.js";
import { describePeriod, overlaps, sharesSymbol } from "../splits/splits.js";
import { figuresOf } from "../statistics/figures-of.js";
import type { FeatureFigures } from "../statistics/figures.js";
import { mergeMetrics, type Metrics } from "../statistics/metrics.js";
import type { Period } from "../statistics/row-chunks.js";
import { writeReceipt } from "./receipt.js";
import type { FinishedFile } from "./replay-files.js";
import { sealFrom, sealOf } from "./seal.js";
import { MEASURE_ROWS } from "./tasks.js";

export const METRICS_VERSION = 1;

/** The content of `metrics.json`. */
export interface RunMetrics {
  readonly version: typeof METRICS_VERSION;
  /** The test split, in ISO 8601. No figure uses a row or a return from it. Null if there is none. */
  readonly sealed: { readonly from: string; readonly to: string } | null;
  /** How many rows the figures are of. */
  readonly rows: number;
  readonly features: readonly FeatureFigures[];
  /** The same for each input that has rows before the test split. */
  readonly files: readonly {
    readonly input: string;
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
 * known only once every file has been replayed, so the file that it cuts through is read back.
 */
export async function measureRun(
  files: readonly FinishedFile[],
  experiment: Experiment,
  options: MeasureOptions,
): Promise<{ metrics: RunMetrics; warnings: string[] }> {
  const { distinct, warnings } = withoutOverlaps(files);
  const active = activeIn(distinct);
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
    from: iso(spanOf(file).from),
  }));
  return {
    metrics: reportOf(parts, inputs, sealed ? { from: iso(sealed.from), to: iso(sealed.to) } : null),
    warnings,
  };
}

/** Merges the metrics of each of `inputs`, in that order. */
export function reportOf(
  parts: readonly Metrics[],
  inputs: readonly { readonly input: string; readonly from: string }[],
  sealed: RunMetrics["sealed"],
): RunMetrics {
  const total = parts.length > 0 ? parts.reduce(mergeMetrics) : undefined;
  const features = total ? figuresOf(total) : [];
  const files = parts.map((part, index) => ({
    input: inputs[index].input,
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
  const { job, output, result } = file;
  const until = spanOf(file).to <= cut ? Infinity : cut;
  if (result.measured?.until === until) return result.measured.metrics;
  const period = { from: spanOf(file).from, to: until };
  const source = { location: output.location, schema: job.schema };
  const start = result.checkpoint && result.checkpoint.lastS < until ? result.checkpoint.metrics : undefined;
  const columns = { ...job.schema, features: job.request.columns.map(({ name }) => name) };
  const input = { source, columns, horizonsS: job.request.horizonsS, period, start };
  const metrics = await executor.run(MEASURE_ROWS, input, { signal });
  await writeReceipt(output, { ...result, measured: { until, metrics } });
  return metrics;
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
