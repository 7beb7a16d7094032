import { InputError } from "../../engine/errors.js";
import type { RowSummary } from "../../engine/rows/row-request.js";
import { formatTimestamp } from "../../engine/time/timestamp.js";
import { type CheckedLeg, namedFile } from "./check-data.js";
import { instrumentWarnings } from "./instruments.js";

/** A leg that has rows. */
export interface ActiveLeg extends CheckedLeg {
  readonly span: NonNullable<RowSummary["span"]>;
}

/** Refuses legs that overlap. It compares when they have rows, because a daily snapshot may carry older times. */
export function inTimeOrder(legs: readonly CheckedLeg[]): ActiveLeg[] {
  const start = ({ active }: ActiveLeg): number => active[0].from;
  const sorted = legs
    .flatMap((leg) => (leg.summary.span && leg.active.length > 0 ? [{ ...leg, span: leg.summary.span }] : []))
    .sort((a, b) => start(a) - start(b) || Number(a.span.last - b.span.last));
  sorted.slice(1).forEach((later, i) => {
    const earlier = sorted[i];
    const duplicate = earlier.span.first === later.span.first && earlier.span.last === later.span.last;
    // Whole seconds: files that meet may share the one that they meet in.
    const shared = earlier.active[earlier.active.length - 1].to - start(later);
    if (!duplicate && (shared <= 1 || earlier.span.last <= later.span.first)) return;
    const [one, other] = [later, earlier].map(namedFile);
    const overlap =
      `${one.location} ${duplicate ? "covers the same time as" : "overlaps"} ${other.location}: ` +
      `it starts at ${formatTimestamp(later.span.first)}, and the other ends at ${formatTimestamp(earlier.span.last)}. ` +
      "The same market moves would count twice. Take one of them out of `data_paths`.";
    throw new InputError([overlap, ...instrumentWarnings([other, one])].join(" "));
  });
  return sorted;
}
