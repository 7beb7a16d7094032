import type { Bar } from "../core/bar.js";

/** `(high + low + close) / 3`. */
export function typicalPrice(bar: Bar): number {
  return (bar.high + bar.low + bar.close) / 3;
}

/** `high - low`, stretched to reach the previous close. */
export function trueRange(bar: Bar, previous: Bar = bar): number {
  return Math.max(bar.high, previous.close) - Math.min(bar.low, previous.close);
}

/** `close - open`: negative for a falling bar. */
export function body(bar: Bar): number {
  return bar.close - bar.open;
}

export function upperShadow(bar: Bar): number {
  return bar.high - Math.max(bar.open, bar.close);
}

export function lowerShadow(bar: Bar): number {
  return Math.min(bar.open, bar.close) - bar.low;
}

/** The open less the previous close. */
export function gap(bar: Bar, previous: Bar): number {
  return bar.open - previous.close;
}

/** From -1 for a close at the low to 1 for a close at the high; 0 for a flat bar. */
export function closeLocation({ high, low, close }: Bar): number {
  return high > low ? (close - low - (high - close)) / (high - low) : 0;
}
