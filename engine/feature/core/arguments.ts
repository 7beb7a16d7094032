/** The most values or bars that one part may keep, which bounds its memory. */
const MAX_LENGTH = 65_536;

/** Rounds, so that a tuned or derived length such as `n / 2` stays usable. */
export function checkedLength(part: string, length: number, least = 1): number {
  const rounded = Math.round(length);
  if (rounded >= least && rounded <= MAX_LENGTH) return rounded;
  throw new RangeError(`${part} needs a length from ${least} to ${MAX_LENGTH}, but got ${length}.`);
}

export function checkedPositive(part: string, what: string, value: number): number {
  if (value > 0 && value < Infinity) return value;
  throw new RangeError(`${part} needs ${what} above 0, but got ${value}.`);
}

/** Catches swapped arguments and attempts to read the past, which would otherwise give wrong numbers. */
export function checkTime(time: number, latest: number): void {
  if (!(time >= latest)) refuseTime(time, latest);
}

function refuseTime(time: number, latest: number): never {
  throw new RangeError(
    `Time went from ${latest} to ${time}. Pass event.time or book.time as the first argument; for an earlier value use a TimeLag.`,
  );
}
