/** The trades of a finished interval. `low <= open, close <= high`, and `start <= end`. It never changes. */
export interface Bar {
  readonly open: number;
  readonly high: number;
  readonly low: number;
  readonly close: number;
  readonly volume: number;
  /** Buyer-initiated less seller-initiated volume. */
  readonly signedVolume: number;
  /** The sum of price times size. */
  readonly turnover: number;
  readonly trades: number;
  /** Seconds. A time bar runs from `start` up to but not including `end`; others span their trades. */
  readonly start: number;
  readonly end: number;
  /** A time bar without trades. All its prices are the previous close. */
  readonly empty: boolean;
}

/** One bar that covers both. An empty bar adds its time and no prices. */
export function mergeBars(earlier: Bar, later: Bar): Bar {
  if (later.start < earlier.start) return mergeBars(later, earlier);
  const first = earlier.empty ? later : earlier;
  const last = later.empty ? first : later;
  return {
    open: first.open,
    high: Math.max(first.high, last.high),
    low: Math.min(first.low, last.low),
    close: last.close,
    volume: earlier.volume + later.volume,
    signedVolume: earlier.signedVolume + later.signedVolume,
    turnover: earlier.turnover + later.turnover,
    trades: earlier.trades + later.trades,
    start: earlier.start,
    end: Math.max(earlier.end, later.end),
    empty: earlier.empty && later.empty,
  };
}
