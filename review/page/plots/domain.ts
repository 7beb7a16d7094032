export type Domain = readonly [low: number, high: number];

/** The range of these values and of zero, with a little air. */
export function aroundZero(values: readonly (number | undefined)[]): Domain {
  const [low, high] = values.reduce<Domain>(
    ([a, b], value = 0) => [Math.min(a, value), Math.max(b, value)],
    [0, 0],
  );
  const air = (high - low) * 0.08 || 1;
  return [low < 0 ? low - air : 0, high + air];
}

/** The same, never beyond ±1. */
export function correlationDomain(values: readonly number[]): Domain {
  const [low, high] = aroundZero(values);
  return [Math.max(-1, low), Math.min(1, high)];
}
