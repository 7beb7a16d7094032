// Times, prices and sizes are whole billionths held as doubles. Comparisons allow half of one, so that
// rounding never decides a case that sits exactly on a limit.
export const HALF_BILLIONTH = 5e-10;
