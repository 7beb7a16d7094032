import type { Outlook } from "../../../agent/study/outlook.js";
import { formatSeconds } from "../terminal/format.js";

/** What this much data can confirm, so that finding nothing has a meaning. */
export function formatOutlook({ confirmable_ic, validation_s, alpha }: Outlook): string {
  const data = `${formatSeconds(validation_s)} of validation data`;
  if (alpha === 0) return "The error budget of this validation data is spent. Add later data to test again.";
  if (confirmable_ic === null) return `${data} can confirm nothing. Add data, or shorten the horizon.`;
  return (
    `${data} can confirm a partial IC of ${confirmable_ic.toFixed(3)} or more, four times in five, at α = ${Number(alpha.toPrecision(2))}. ` +
    `One of ${(confirmable_ic / 2).toFixed(3)} would need ${formatSeconds(4 * validation_s)}.`
  );
}
