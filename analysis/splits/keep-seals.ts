import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Period } from "../statistics/row-chunks.js";
import { activeWithin, MIN_DAYS, secondsIn, timeAtShare } from "./cuts.js";

const MIN_LATER_S = 60;
const DAY_SLACK = 1.25;

/**
 * The seal that a test split starting at `planned` would break, and the latest start that keeps it.
 * A seal gives up only as much time as the data has gained after it.
 */
export function brokenSeal<Seal extends Period>(
  seals: readonly Seal[],
  active: readonly Period[],
  days: readonly number[],
  planned: number,
): { seal: Seal; cut: number } | undefined {
  const cuts = seals
    .filter((seal) => activeWithin(active, seal).length > 0)
    .map((seal) => {
      const since = activeWithin(active, { from: seal.from, to: Infinity });
      const gained = secondsIn(activeWithin(active, { from: seal.to, to: Infinity }));
      // Another clock or horizon shifts the data's end by seconds, which is no new data.
      if (gained < MIN_LATER_S) return { seal, cut: seal.from };
      const reached = timeAtShare(since, gained / secondsIn(since));
      // Days differ a little in length, so one whole day moves the seal by one day.
      const slack = timeAtShare(since, (gained * DAY_SLACK) / secondsIn(since));
      const cut = days.length >= MIN_DAYS ? (days.findLast((day) => day <= slack) ?? reached) : reached;
      return { seal, cut: Math.max(seal.from, cut) };
    });
  return cuts
    .filter(({ cut }) => activeWithin(active, { from: cut, to: planned }).length > 0)
    .sort((a, b) => a.cut - b.cut)[0];
}

/** Where validation starts when a seal ends it at `cut`: where it did before, or else by the shares. */
export function validationBefore(
  cut: number,
  active: readonly Period[],
  shares: Experiment["splits"],
  past: readonly { readonly validation: Period; readonly test: Period }[],
): number {
  const open = activeWithin(active, { from: -Infinity, to: cut });
  if (open.length === 0) return cut;
  const before = past.findLast(({ test }) => test.from === cut)?.validation.from ?? -Infinity;
  const stillFits = before > open[0].from && before < open[open.length - 1].to;
  return stillFits ? before : timeAtShare(open, shares.train / (shares.train + shares.validation));
}
