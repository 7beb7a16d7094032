/** `top / bottom`, or NaN where that is not finite. A feature must never return an infinity. */
export function ratio(top: number, bottom: number): number {
  const quotient = top / bottom;
  return Number.isFinite(quotient) ? quotient : NaN;
}

/** `(a - b) / (a + b)` for amounts that are not negative: from -1 to 1, and 0 when both are 0. */
export function imbalance(a: number, b: number): number {
  const total = a + b;
  return total === 0 ? 0 : (a - b) / total;
}
