import pLimit from "p-limit";
import type { SplitName } from "../../analysis/splits/splits.js";
import { firstRow } from "../../analysis/statistics/blocks.js";
import type { Period } from "../../analysis/statistics/row-chunks.js";
import type { Simulation } from "../../analysis/trading/results/simulation.js";
import { InputError } from "../../engine/errors.js";
import type { Executor, Task } from "../../engine/jobs/executor.js";
import { runRowsJob } from "../../engine/jobs/rows-job.js";
import { describeFiles } from "../../engine/rows/with-book-stream.js";
import { toNanoseconds } from "../../engine/time/timestamp.js";
import type { FeatureScope, FeatureScopes } from "../data/feature-scopes.js";
import { NotFound } from "../views/not-found.js";
import type depthTask from "./depth.task.js";
import type { Depth } from "./depth.task.js";
import { relatedBookOf, relatedMid, seenAt } from "./related-book.js";
import { type BarSpec, type Extreme, extremesOf, joinSeries, typicalSizes } from "./series.js";
import type seriesTask from "./series.task.js";
import type { SeriesInput, SeriesResult } from "./series.task.js";
import { addSimulation } from "./simulated.js";
import { checkBarCount } from "./trade-bars.js";

const SERIES: Task<typeof seriesTask> = { module: "review/market/series" };
const DEPTH: Task<typeof depthTask> = { module: "review/market/depth" };
const EXTREMES = 4;

/** What there is to draw. Times are seconds since the epoch. */
export interface MarketOutline {
  readonly symbols: readonly string[];
  /** A pool's members that have data to show. One is drawn at a time. */
  readonly instruments: readonly string[];
  /** The names of the books that can be drawn beside it. */
  readonly related: readonly string[];
  readonly timezone: string;
  readonly shown: readonly SplitName[];
  readonly files: readonly (Period & { readonly name: string; readonly activeS: number })[];
}

/** The bars of one file or of all, less the bars themselves. */
export interface ChartOutline {
  readonly bars: number;
  readonly rows: number;
  readonly extremes: readonly Extreme[];
  readonly typical: ReturnType<typeof typicalSizes>;
  /** Whether a simulation traded during these bars. */
  readonly hasFills: boolean;
  /** The first bar of each split. */
  readonly cuts: readonly { readonly split: SplitName; readonly bar: number }[];
  readonly warnings: readonly string[];
}

export interface BookChoice {
  /** A member of a pool. By default, the first. */
  readonly instrument?: string;
  readonly related?: string;
}

export interface ChartChoice extends BarSpec, BookChoice {
  /** Counts along the outline's files. Without it, all of them are drawn. */
  readonly file?: number;
  readonly simulation?: string;
}

export type Chart = Pick<SeriesResult, "series"> & { readonly outline: ChartOutline };

type Stretch = Omit<SeriesInput, "spec"> & Period;

/** Each file's part of what may be shown. */
function stretchesOf({ data, column, period }: FeatureScope, { instrument }: BookChoice): Stretch[] {
  const { validation, test } = data.splits;
  // A pool may have time between the two, which is sealed for one of its members.
  const shown =
    period.to > validation.to && test.from > validation.to
      ? [{ ...period, to: validation.to }, test]
      : [period];
  const parts = shown.flatMap((within) =>
    data.requests(within, [column]).map((part) => ({ ...part, within })),
  );
  const member = instrument ?? parts.at(0)?.member;
  return parts
    .filter((part) => part.member === member)
    .map(({ request, within }) => {
      const periods = data.active(within, request);
      return { request, periods, from: periods[0].from, to: periods[periods.length - 1].to };
    });
}

export function marketOutline(scope: FeatureScope, choice: BookChoice = {}): MarketOutline {
  const { data, period } = scope;
  return {
    symbols: data.splits.symbols,
    instruments: [...new Set(data.requests(period, []).flatMap(({ member }) => member ?? []))],
    related: Object.keys(data.experiment.related ?? {}),
    timezone: data.experiment.timezone,
    shown: scope.splits,
    files: stretchesOf(scope, choice).map(({ request, periods, from, to }) => ({
      name: describeFiles(request),
      from,
      to,
      activeS: periods.reduce((total, period) => total + period.to - period.from, 0),
    })),
  };
}

export async function drawChart(
  { workspace, executor }: FeatureScopes,
  scope: FeatureScope,
  choice: ChartChoice,
  simulation?: Simulation,
): Promise<Chart> {
  const stretches = stretchesOf(scope, choice).filter(
    (_, i) => choice.file === undefined || i === choice.file,
  );
  if (stretches.length === 0) throw new NotFound("That file is not among those that may be shown.");
  const { related } = choice;
  if (related !== undefined) relatedBookOf(stretches[0].request, related);
  const beside = related === undefined ? [] : [await relatedMid(executor, related)];
  let count = 0;
  const draw = async ({ request, periods }: Stretch): Promise<SeriesResult> => {
    checkBarCount(count);
    const columns = [...request.columns, ...beside];
    const part = await runRowsJob(executor, SERIES, {
      request: { ...request, columns },
      periods,
      spec: choice,
    });
    checkBarCount((count += part.series.start.length));
    return part;
  };
  const limit = pLimit(executor.concurrency);
  const parts = await Promise.all(stretches.map((stretch) => limit(draw, stretch)));
  const series = joinSeries(parts.map((part) => part.series));
  const warnings = simulation ? await addSimulation(workspace, simulation, series) : [];
  const barAt = (time: number): number => firstRow(series.end, (end) => end > time);
  const cuts = scope.splits.flatMap((split) => {
    const { from, to } = scope.data.splits[split];
    return barAt(from) < barAt(to) ? [{ split, bar: barAt(from) }] : [];
  });
  const outline = {
    bars: count,
    rows: parts.reduce((rows, part) => rows + part.rows, 0),
    extremes: extremesOf(series, EXTREMES),
    typical: typicalSizes(series),
    cuts,
    hasFills: series.equity.some(Number.isFinite),
    warnings: [...new Set(parts.flatMap((part) => part.warnings)), ...warnings],
  };
  return { series, outline };
}

/** The book at `timeS`, in seconds since the epoch, rounded up to a microsecond. A related one is as it is seen then. */
export async function depthAt(
  executor: Executor,
  scope: FeatureScope,
  { time: timeS, ...choice }: BookChoice & { readonly time: number },
  signal?: AbortSignal,
): Promise<Depth> {
  const stretch = stretchesOf(scope, choice).find(({ from, to }) => timeS >= from && timeS <= to);
  if (!stretch) throw new InputError("That moment is outside the data that may be shown.");
  const whole = Math.floor(timeS);
  const asked = toNanoseconds(whole) + BigInt(Math.ceil((timeS - whole) * 1e6)) * 1000n;
  // The stretch's end may be the first instant of a sealed split.
  const last = toNanoseconds(stretch.to) - 1n;
  const own = { request: { ...stretch.request, columns: [] }, time: asked < last ? asked : last };
  const job =
    choice.related === undefined ? own : seenAt(relatedBookOf(own.request, choice.related), own.time);
  return job ? executor.run(DEPTH, job, { signal }) : { bids: [], asks: [] };
}
