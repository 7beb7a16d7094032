import type { ResearchResult } from "../../../agent/loop/research.js";
import type { Outlook } from "../../../agent/study/outlook.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatSeconds } from "../terminal/format.js";

/** What this much data can confirm, so that finding nothing has a meaning. */
export function formatOutlook({ confirmable_ic, validation_s, alpha, instruments }: Outlook): string {
  const data = `${formatSeconds(validation_s)} of validation data${instruments ? ` in ${counted(instruments, "instrument")}` : ""}`;
  if (alpha === 0) return "The error budget of this validation data is spent. Add later data to test again.";
  if (confirmable_ic === null) return `${data} can confirm nothing. Add data, or shorten the horizon.`;
  return (
    `${data} can${instruments ? " at best" : ""} confirm a partial IC of ${confirmable_ic.toFixed(3)} or more, four times in five, at α = ${Number(alpha.toPrecision(2))}. ` +
    `One of ${(confirmable_ic / 2).toFixed(3)} would need ${formatSeconds(4 * validation_s)}.`
  );
}

/** What it means that a run passed nothing, and what to do next. */
export function formatNullResult({ statuses, outlook, proposer }: ResearchResult): string {
  if (statuses.finalist) return "Its finalists have not been tested yet. --resume gives them their test.";
  const cause = statuses.failed_validation
    ? "Nothing passed validation: what stood out on train was luck, or is too weak for this much data."
    : "Nothing new stood out on train. That does not rule out a weaker signal, or one of another kind.";
  const others =
    proposer === "search"
      ? " A model (`research.model`) or `touchstone evaluate` can try ideas that the scan cannot."
      : "";
  return `${cause}\n${formatOutlook(outlook)}\nMore days or a shorter horizon would show more.${others}`;
}
