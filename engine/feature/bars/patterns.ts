import { HALF_BILLIONTH } from "../core/resolution.js";
import type { Bar } from "../core/bar.js";
import { body, lowerShadow, upperShadow } from "./candles.js";

/** The body is at most a tenth of the range. A flat bar is not one. */
export function isDoji(bar: Bar): boolean {
  return bar.high > bar.low && atMost(10 * Math.abs(body(bar)), bar.high - bar.low);
}

/** The lower shadow is at least twice the body, and the upper shadow at most a tenth of the range. */
export function isHammer(bar: Bar): boolean {
  const hangsLow = bar.high > bar.low && atMost(2 * Math.abs(body(bar)), lowerShadow(bar));
  return hangsLow && atMost(10 * upperShadow(bar), bar.high - bar.low);
}

/** 1 if a rising body covers and exceeds the previous falling one, -1 for the reverse, otherwise 0. */
export function engulfing(bar: Bar, previous: Bar): number {
  if (atMost(Math.abs(body(bar)), Math.abs(body(previous)))) return 0;
  if (body(previous) < 0 && bar.open <= previous.close && bar.close >= previous.open) return 1;
  if (body(previous) > 0 && bar.open >= previous.close && bar.close <= previous.open) return -1;
  return 0;
}

/** A lower high and a higher low than the previous bar. An empty bar is not one. */
export function isInsideBar(bar: Bar, previous: Bar): boolean {
  return !bar.empty && bar.high < previous.high && bar.low > previous.low;
}

/** A higher high and a lower low than the previous bar, which must not be empty. */
export function isOutsideBar(bar: Bar, previous: Bar): boolean {
  return isInsideBar(previous, bar);
}

// On a tick grid a pattern often sits exactly on its limit, where rounding must not decide.
function atMost(length: number, limit: number): boolean {
  return length <= limit + HALF_BILLIONTH;
}
