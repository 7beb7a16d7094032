import type { Period } from "../../analysis/statistics/row-chunks.js";
import { type Bar, BollingerBand, Ema, type Indicator, Rsi, Sma, Vwap } from "../../engine/feature/index.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import type { RowRequest } from "../../engine/rows/row-request.js";
import { withBookStream } from "../../engine/rows/with-book-stream.js";
import { NS_PER_SECOND, SECONDS_PER_DAY, toNanoseconds } from "../../engine/time/timestamp.js";
import { type BarSpec, byColumn, type IndicatorName, INDICATORS, type Series } from "./series.js";
import { checkBarCount, tradeBars } from "./trade-bars.js";

const INDICATOR_OF: Record<IndicatorName, () => Pick<Indicator<Bar>, "batch">> = {
  sma: () => new Sma(20),
  ema: () => new Ema(50),
  upper: () => new BollingerBand(20, 2),
  lower: () => new BollingerBand(20, -2),
  vwap: () => new Vwap(),
  rsi: () => new Rsi(14),
};

export interface SeriesInput {
  /** Its columns are the feature, and perhaps a related book's mid. */
  readonly request: RowRequest;
  /** Nothing outside them is drawn. */
  readonly periods: readonly Period[];
  readonly spec: BarSpec;
}

export interface SeriesResult {
  readonly series: Series;
  readonly rows: number;
  readonly warnings: readonly string[];
}

type MidBar = { -readonly [Key in keyof Bar]: Bar[Key] };

/** One file as bars, with the feature's range over each. Rows stream by, so only the bars take memory. */
export default async function series(input: SeriesInput, context: TaskContext): Promise<SeriesResult> {
  const { request, spec } = input;
  const originS = Math.floor(input.periods[0].from / SECONDS_PER_DAY) * SECONDS_PER_DAY;
  const origin = toNanoseconds(originS);
  const periods = input.periods.map(({ from, to }) => ({ from: from - originS, to: to - originS }));
  const [from, to] = [periods[0].from, periods[periods.length - 1].to];
  const traded = await withBookStream(request, (stream) => tradeBars(stream, origin, periods, spec));

  const ofMid = spec.kind === "mid" || (spec.kind === "time" && traded.length === 0);
  const midBars: MidBar[] = [];
  const bars: readonly Bar[] = ofMid ? midBars : traded;
  const feature = { value: [] as number[], valueHigh: [] as number[], valueLow: [] as number[] };
  const related: number[] = [];
  let rows = 0;
  let bar = 0;
  const summary = await computeRows(
    request,
    context,
    ({ origin: batchOrigin, times, mid, features: [values, ...beside] }) => {
      const shift = Number(batchOrigin - origin);
      for (let row = 0; row < times.length; row++) {
        const time = (times[row] + shift) / NS_PER_SECOND;
        if (time < from || time >= to) continue;
        rows++;
        if (ofMid) addMid(midBars, time, mid[row], spec.size);
        // A row belongs to the first bar that ends at or after it, so no bar shows a value from its future.
        while (bar < bars.length && bars[bar].end < time) bar++;
        if (beside.length > 0) related[bar] = beside[0][row];
        const value = values[row];
        if (bar === bars.length || Number.isNaN(value)) continue;
        feature.value[bar] = value;
        if (!(feature.valueHigh[bar] >= value)) feature.valueHigh[bar] = value;
        if (!(feature.valueLow[bar] <= value)) feature.valueLow[bar] = value;
      }
    },
  );
  if (ofMid) addVolumes(midBars, traded, spec.size);

  const columns = byColumn(() => new Float64Array(bars.length).fill(NaN));
  bars.forEach((each, i) => {
    columns.start[i] = originS + each.start;
    columns.related[i] = related[i] ?? NaN;
    columns.end[i] = originS + Math.min(each.end, to);
    for (const name of ["open", "high", "low", "close", "volume", "trades"] as const)
      columns[name][i] = each[name];
    for (const name of ["value", "valueHigh", "valueLow"] as const)
      columns[name][i] = feature[name][i] ?? NaN;
  });
  for (const name of INDICATORS) columns[name].set(INDICATOR_OF[name]().batch(bars));
  const warnings = summary.failures.map(({ id, message }) => `${id} failed: ${message}`);
  if (ofMid && spec.kind === "time") warnings.push("There are no trades here, so the bars are of the mid.");
  return { series: columns, rows, warnings };
}

/** A row on a bar's edge closes that bar, since it tells what happened up to then. */
function addMid(bars: MidBar[], time: number, mid: number, seconds: number): void {
  const last = bars.at(-1);
  if (last && time <= last.end) {
    last.high = Math.max(last.high, mid);
    last.low = Math.min(last.low, mid);
    last.close = mid;
    return;
  }
  const index = Math.ceil(time / seconds);
  const [start, end] = [(index - 1) * seconds, Math.max(time, index * seconds)];
  const flow = { volume: 0, signedVolume: 0, turnover: 0, trades: 0, empty: false };
  checkBarCount(bars.push({ open: mid, high: mid, low: mid, close: mid, start, end, ...flow }));
}

function addVolumes(bars: readonly MidBar[], traded: readonly Bar[], seconds: number): void {
  const byIndex = new Map(traded.map((bar) => [Math.round(bar.start / seconds), bar]));
  for (const bar of bars) {
    const { volume = 0, turnover = 0, trades = 0 } = byIndex.get(Math.round(bar.start / seconds)) ?? {};
    Object.assign(bar, { volume, turnover, trades });
  }
}
