import type { Estimate } from "../../../analysis/statistics/figures.js";

type Figure = number | null | undefined;

export const DASH = "–";

const orNone =
  <Rest extends unknown[]>(format: (value: number, ...rest: Rest) => string) =>
  (value: Figure, ...rest: Rest): string =>
    typeof value === "number" && Number.isFinite(value)
      ? format(value, ...rest)
          .replace(/^[-+](?=[0.]+%?$)/, "")
          .replace(/^-/, "−")
      : DASH;

export const fixed = orNone((value, digits: number) => value.toFixed(digits));
export const signed = orNone((value) => `${value > 0 ? "+" : ""}${value.toFixed(3)}`);
export const percent = orNone((value, digits: number) => `${(100 * value).toFixed(digits)}%`);
/** An R², or a difference of two. */
export const signedPercent = orNone((value) => `${value > 0 ? "+" : ""}${(100 * value).toFixed(2)}%`);
export const whole = orNone((value) => Math.round(value).toLocaleString("en-US"));
/** One reply often costs less than a cent. */
export const dollars = orNone((value) => `$${value.toFixed(value > 0 && value < 0.1 ? 4 : 2)}`);
export const money = orNone((value) =>
  (value + 0).toLocaleString("en-US", {
    minimumFractionDigits: 2,
    maximumFractionDigits: Math.abs(value) < 1 ? 6 : 2,
  }),
);
export const probability = orNone((value) => (value < 1e-4 ? value.toExponential(1) : value.toPrecision(2)));

/** Four digits of a number of any size. */
export const brief = orNone((value) => {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(2).replace(/\.?0+e/, "e");
  return size >= 1000 ? Math.round(value).toLocaleString("en-US") : String(Number(value.toPrecision(4)));
});

export const duration = orNone((seconds) => {
  if (seconds < 1) return `${Number((seconds * 1000).toPrecision(3))} ms`;
  if (seconds < 120 && seconds !== 60) return `${Number(seconds.toPrecision(3))} s`;
  return seconds < 3600
    ? `${Number((seconds / 60).toFixed(1))} min`
    : `${Number((seconds / 3600).toFixed(1))} h`;
});

export function interval(estimate: Estimate | null | undefined): string {
  return estimate ? `${signed(estimate.low)} to ${signed(estimate.high)}` : DASH;
}

export const words = (name: string): string => name.replaceAll("_", " ");

/** How many decimals these prices need, from 2 to 9. */
export function decimalsOf(prices: readonly number[]): number {
  let digits = 2;
  while (digits < 9 && prices.some((price) => Math.abs(Number(price.toFixed(digits)) - price) > 5e-10))
    digits++;
  return digits;
}

/** The same for prices that may be averages, which get about seven digits in all. */
export function priceDecimals(prices: readonly number[]): number {
  return Math.min(decimalsOf(prices), Math.max(2, 7 - Math.ceil(Math.log10(Math.abs(prices[0]) || 1))));
}
