import { formatWhole } from "../text/numbers.js";

/** Why a stretch of time gave no usable rows, in words that follow "the book was". */
export const LOSSES = {
  crossed: "crossed or locked",
  one_sided: "without a bid or an ask",
  wide_spread: "too wide",
  halted: "halted",
  auction: "in an auction or pre-open",
  frozen: "frozen",
  silent: "silent",
  outside_hours: "outside the experiment's hours",
} as const;

export type Loss = keyof typeof LOSSES;

/** What became of one day's data, from its first event to its last. It is stored and printed as JSON. */
export interface DayHealth {
  /** In the experiment's `timezone`. */
  readonly date: string;
  readonly seconds: number;
  readonly usable_s: number;
  /** Causes that took nothing are left out. */
  readonly lost_s: Readonly<Partial<Record<Loss, number>>>;
}

/** What takes time from an open market. The other losses are a closed one's. */
const FAULTS = ["crossed", "one_sided", "wide_spread", "halted"] as const;
const LARGE_SHARE = 0.1;
const LARGE_SHARE_OF_A_DAY = 0.25;
const MAX_DAYS_NAMED = 3;

function sumOf(date: string, days: readonly DayHealth[]): DayHealth {
  const lost: Partial<Record<Loss, number>> = {};
  for (const loss of Object.keys(LOSSES) as Loss[]) {
    const seconds = days.reduce((sum, day) => sum + (day.lost_s[loss] ?? 0), 0);
    if (seconds > 0) lost[loss] = seconds;
  }
  const total = (key: "seconds" | "usable_s"): number => days.reduce((sum, day) => sum + day[key], 0);
  return { date, seconds: total("seconds"), usable_s: total("usable_s"), lost_s: lost };
}

/** One entry for each date, in order. */
export function mergeHealth(days: readonly DayHealth[]): DayHealth[] {
  const byDate = new Map<string, DayHealth[]>();
  for (const day of days) byDate.set(day.date, [...(byDate.get(day.date) ?? []), day]);
  return [...byDate].map(([date, parts]) => sumOf(date, parts)).sort((a, b) => a.date.localeCompare(b.date));
}

/** Of the time that the market was open. No true auction outlasts its market. */
function faultsOf({ usable_s, lost_s }: DayHealth): { loss: Loss; share: number }[] {
  const faults: readonly Loss[] = (lost_s.auction ?? 0) > usable_s ? [...FAULTS, "auction"] : FAULTS;
  const open = faults.reduce((sum, loss) => sum + (lost_s[loss] ?? 0), usable_s);
  return faults.map((loss) => ({ loss, share: (lost_s[loss] ?? 0) / (open || 1) }));
}

function lostShare(day: DayHealth): number {
  return faultsOf(day).reduce((sum, { share }) => sum + share, 0);
}

export function formatShare(share: number): string {
  if (share > 0 && share < 0.001) return "under 0.1%";
  return `${(100 * share).toFixed(share < 0.1 || (share > 0.99 && share < 1) ? 1 : 0)}%`;
}

/** A sentence if much of the data, or of some day, gave no rows. It belongs before every other warning. */
export function lossWarnings(days: readonly DayHealth[]): string[] {
  const bad = days.filter((day) => lostShare(day) >= LARGE_SHARE_OF_A_DAY);
  const overall = lostShare(sumOf("", days)) >= LARGE_SHARE;
  if (!overall && bad.length === 0) return [];
  const total = sumOf("", overall ? days : bad);
  const causes = faultsOf(total)
    .filter(({ share }) => share >= 0.005)
    .sort((a, b) => b.share - a.share)
    .map(({ loss, share }) => `${LOSSES[loss]} for ${formatShare(share)}`);
  const more =
    bad.length > MAX_DAYS_NAMED ? ` and ${formatWhole(bad.length - MAX_DAYS_NAMED)} more days` : "";
  const dates = bad.slice(0, MAX_DAYS_NAMED).map(({ date }) => date);
  return [
    `${formatShare(lostShare(total))} of the market's open time${overall ? "" : ` on ${dates.join(", ")}${more}`} ` +
      `gave no rows: the book was ${causes.join(", and ")}. \`touchstone inspect\` on the experiment shows each day.`,
  ];
}
