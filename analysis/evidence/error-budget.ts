/** The first test may take this share of the budget. Finalists come strongest first, so it is the likeliest to pass. */
const FIRST_SHARE = 0.7;

/** The validation tests already taken on any of the same validation data, in any run. */
export interface Spending {
  readonly tests: number;
  /** Those whose α is gone: the failures, and every test of a release that passed no α on. */
  readonly charged: number;
  /** The sum of their levels. */
  readonly spent: number;
}

/**
 * The level of the next validation test: `α = remaining / (charged + 1)`. A pass hands its α on, and a
 * failure spends it. Levels fall only with failures and add up to less than the budget, which makes this a
 * generalised fixed-sequence procedure (Qiu, Guo and Lynch, 2015). At 0, no test can pass.
 */
export function nextAlpha(errorBudget: number, { charged, spent }: Spending): number {
  return Math.max(0, errorBudget - spent) * Math.min(FIRST_SHARE, 1 / (charged + 1));
}
