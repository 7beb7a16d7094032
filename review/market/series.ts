/** The toolkit's bars, which are made of trades, and `mid`: time bars of the rows' mid. */
export const BAR_KINDS = ["time", "mid", "tick", "volume", "range", "basisPoints", "renko"] as const;
export type BarKind = (typeof BAR_KINDS)[number];

export interface BarSpec {
  readonly kind: BarKind;
  /** In seconds, trades, lots, currency units or basis points, as the kind has it. */
  readonly size: number;
  readonly heikinAshi: boolean;
}

export const INDICATORS = ["sma", "ema", "upper", "lower", "vwap", "rsi"] as const;
export type IndicatorName = (typeof INDICATORS)[number];

/** Each column, with how a run of bars becomes one. No high or low is ever lost. */
const MERGES = {
  /** Seconds since the epoch. */
  start: "first",
  end: "last",
  open: "first",
  high: "max",
  low: "min",
  close: "last",
  volume: "sum",
  trades: "sum",
  /** Of the feature, over the rows since the bar before. */
  value: "last",
  valueHigh: "max",
  valueLow: "min",
  /** The mid of a related book, as the last of those rows sees it. */
  related: "last",
  sma: "last",
  ema: "last",
  upper: "last",
  lower: "last",
  vwap: "last",
  rsi: "last",
  /** Of a simulation: the size filled, the last price that it was filled at, and the net P&L so far. */
  bought: "sum",
  sold: "sum",
  buyPrice: "last",
  sellPrice: "last",
  equity: "last",
} as const;

export type ColumnName = keyof typeof MERGES;
/** Bars by column. NaN stands for no value. */
export type Series = Readonly<Record<ColumnName, Float64Array>>;

/** About 90 MB. */
export const MAX_BARS = 500_000;

export function byColumn<Column>(make: (name: ColumnName) => Column): Record<ColumnName, Column> {
  const names = Object.keys(MERGES) as ColumnName[];
  return Object.fromEntries(names.map((name) => [name, make(name)])) as Record<ColumnName, Column>;
}

export function joinSeries(parts: readonly Series[]): Series {
  return byColumn((name) => {
    const joined = new Float64Array(parts.reduce((length, part) => length + part[name].length, 0));
    parts.reduce((offset, part) => (joined.set(part[name], offset), offset + part[name].length), 0);
    return joined;
  });
}

/** Consecutive points, each of `stride` bars. JSON turns a NaN into null. */
export interface Window {
  /** The first point's first bar. */
  readonly first: number;
  readonly stride: number;
  readonly columns: Readonly<Record<ColumnName, readonly number[]>>;
}

/** A power of two, so that a point keeps its bars while the chart pans. */
export function strideFor(bars: number, points: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(bars / points)));
}

/** Bars `from` up to `to` in about `points` points at most, with as many again on each side to pan into. */
export function seriesWindow(series: Series, from: number, to: number, points: number): Window {
  const total = series.start.length;
  const stride = strideFor(Math.min(total, to - from), points);
  const margin = points * stride;
  const first = Math.floor(Math.max(0, Math.min(from, total) - margin) / stride) * stride;
  const count = Math.ceil((Math.min(total, to + margin) - first) / stride);
  const columns = byColumn((name) =>
    Array.from({ length: count }, (_, point) => {
      const start = first + point * stride;
      return merge(series[name], start, Math.min(total, start + stride), MERGES[name]);
    }),
  );
  return { first, stride, columns };
}

function merge(column: Float64Array, from: number, to: number, how: (typeof MERGES)[ColumnName]): number {
  let merged = NaN;
  for (let bar = from; bar < to; bar++) {
    const value = column[bar];
    if (Number.isNaN(value)) continue;
    if (how === "first") return value;
    if (Number.isNaN(merged) || how === "last") merged = value;
    else if (how === "sum") merged += value;
    else if (how === "max" ? value > merged : value < merged) merged = value;
  }
  return merged;
}

export interface Extreme {
  readonly bar: number;
  readonly value: number;
  readonly side: "high" | "low";
}

/**
 * Up to `count` of the feature's highest and of its lowest moments. Each hides its neighbours, which are
 * the same episode. The median is no extreme, even for a feature that seldom leaves it.
 */
export function extremesOf(series: Series, count: number): Extreme[] {
  // Far enough apart that their labels do not meet when all the bars are in view.
  const reach = Math.ceil(series.start.length / 16);
  const sorted = series.value.filter(Number.isFinite).sort();
  const median = sorted[sorted.length >> 1];
  return (["high", "low"] as const).flatMap((side) => {
    const sign = side === "high" ? 1 : -1;
    const left = (side === "high" ? series.valueHigh : series.valueLow).map((value) => sign * value);
    const found: Extreme[] = [];
    while (found.length < count) {
      const top = merge(left, 0, left.length, "max");
      if (Number.isNaN(top) || top <= sign * median) break;
      const bar = left.indexOf(top);
      found.push({ bar, value: sign * top, side });
      left.fill(NaN, Math.max(0, bar - reach), bar + reach + 1);
    }
    return found;
  });
}

/** For each kind of bar that is not timed, a round size that gives bars about as large as these. */
export function typicalSizes(series: Series): Record<Exclude<BarKind, "time" | "mid">, number> {
  const mean = (column: Float64Array): number => merge(column, 0, column.length, "sum") / column.length;
  const round = (size: number): number => (size > 0 && size < Infinity ? Number(size.toPrecision(1)) : 1);
  const range = mean(series.high) - mean(series.low);
  return {
    tick: Math.ceil(round(mean(series.trades))),
    volume: round(mean(series.volume)),
    range: round(2 * range),
    basisPoints: round((2e4 * range) / Math.abs(mean(series.close))),
    renko: round(range),
  };
}
