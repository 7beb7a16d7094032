import { FULL_DETAIL, needsMoreThan } from "../../data/records/data-detail.js";
import type { BoundFeature } from "../../replay/runtime/feature-module.js";
import type { ReplaySummary } from "../../replay/runtime/replay-batch.js";
import { formatWhole } from "../../text/numbers.js";
import { formatTimestamp } from "../../time/timestamp.js";
import type { DayHealth } from "../health.js";
import type { RowRequest } from "../row-request.js";

export interface RowCounts {
  /** Before the time window was applied. */
  readonly sampled: number;
  readonly kept: number;
  readonly metNonPositiveMid: boolean;
  readonly health: readonly DayHealth[];
}

/** The most that data of price levels can have. */
const LEVELS = { ...FULL_DETAIL, orders: false };

function booksWatched({ on, inputs }: BoundFeature): string[] {
  return [...(on === undefined ? [] : [on]), ...Object.values(inputs).flatMap(booksWatched)];
}

/** What a user should know about one file's rows, beside its anomalies. */
export function warningsAbout(
  replayed: ReplaySummary,
  counts: RowCounts,
  { columns, related = {} }: Pick<RowRequest, "columns" | "related">,
): string[] {
  const warnings: string[] = [];
  if (counts.kept === 0) warnings.push(`There are no rows, because ${whyNoRows(replayed, counts)}`);
  const wideS = counts.health.reduce((sum, { lost_s }) => sum + (lost_s.wide_spread ?? 0), 0);
  if (wideS > 0) {
    warnings.push(
      `For ${formatWhole(Math.ceil(wideS))} s the spread was too wide for the mid to mean anything, as behind a stub ` +
        "quote. That time gives no rows and no targets. `max_spread_bps` sets the limit.",
    );
  }
  if (counts.metNonPositiveMid) {
    warnings.push(
      "The mid is zero or negative at times, so some returns are null. Set `target_unit: price`.",
    );
  }
  const starved = replayed.levelOnly ? columns.filter((column) => needsMoreThan(LEVELS, column.feature)) : [];
  if (starved.length > 0) {
    const names = starved.map((column) => column.name).join(", ");
    warnings.push(
      `The file has only price levels, and these features need orders: ${names}. Use MBO data for them.`,
    );
  }
  for (const { name, feature } of columns) {
    const lacking = booksWatched(feature).filter((book) => !Object.hasOwn(related, book));
    if (lacking.length > 0) {
      warnings.push(
        `${name} watches the related book ${lacking[0]}, which \`related:\` does not name, so that input is null.`,
      );
    }
  }
  return warnings;
}

function whyNoRows({ records, span, validEvents }: ReplaySummary, { sampled }: RowCounts): string {
  if (records === 0) return "the book has no records.";
  if (!span) return "no event is complete: no record has the F_LAST flag (128).";
  if (validEvents === 0)
    return "the book is never valid: it needs a bid and an ask, with the bid below the ask and within `max_spread_bps`.";
  const period = `The data runs from ${formatTimestamp(span.first)} to ${formatTimestamp(span.last)}.`;
  return sampled === 0
    ? `the book is valid at no whole multiple of \`sample\`. ${period} Try a shorter period, or \`sample: event\`.`
    : `none falls between \`start_time\` and \`end_time\`, in \`sessions\` and off \`holidays\`. ${period} Check those keys and \`timezone\`.`;
}
