import type { Outlook } from "../../../agent/study/outlook.js";
import type { Scan } from "../../../agent/study/scan.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatSigned } from "../terminal/format.js";
import { formatOutlook } from "./outlook.js";

export function formatScan({ recipesScored, finds }: Scan, outlook: Outlook, withSource: boolean): string {
  const scored = `Scored ${counted(recipesScored, "recipe")} on train.`;
  if (finds.length === 0)
    return `${scored} None stands out from what chance gives among so many.\n${formatOutlook(outlook)}`;
  const entries = finds.map(({ id, description, ic, t, source }, i) => {
    const entry = `${i + 1}. ${id}: partial IC ${formatSigned(ic)}, t = ${t.toFixed(1)}\n   ${description}`;
    return withSource ? `${entry}\n\n${source}` : entry;
  });
  return [
    `${scored} Each find's figures are given the baseline and the other finds, and flattered by the search.`,
    entries.join("\n"),
    `${formatOutlook(outlook)}\n\`touchstone research\` gives the finds their validation tests.`,
  ].join("\n\n");
}
