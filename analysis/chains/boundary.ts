import type { DataFile } from "../../engine/storage/local/data-file.js";
import { NS_PER_DAY, NS_PER_SECOND } from "../../engine/time/timestamp.js";
import type { Extent, BoundaryFit, Head } from "./survey.js";

export interface SurveyedFile {
  readonly file: DataFile;
  readonly head: Head;
  /** Absent where it was not needed, or the file is damaged. */
  readonly extent?: Extent;
}

/**
 * How a file stands to the one before it. It `continues` that one's book, `takes over` from it with a
 * snapshot, or stands `apart`. Where time alone does not say, it is `doubtful` until it has been tried.
 */
export type Boundary = "continues" | "takes over" | "apart" | "doubtful";

// All in seconds.
/** Files that start this far apart are days. */
const DAILY = 20 * 3600;
/** Up to this, a gap is a lull in the market. */
const LULL = 600;
/** Beyond this, it takes orders that rest across the gap to show that nothing is missing. */
const LONG_LULL = 2 * 3600;
const MAX_OVERLAP = 600;
/** Before a new snapshot, a longer gap is more likely a pause in the capture than in the market. */
const MAX_GAP_TO_SNAPSHOT = 10;
const MAX_OVERLAP_WITH_SNAPSHOT = 60;
/** A missing file leaves most of the next one's orphans unexplained. */
const ORPHANS_LEFT = 0.25;

const secondsBetween = (from: string, to: string): number =>
  Number(BigInt(to) - BigInt(from)) / NS_PER_SECOND;
const dayOf = ({ first }: Head): bigint => BigInt(first) / BigInt(NS_PER_DAY);
const hasLevels = ({ opening }: Head): boolean => opening === "levels" || opening === "updates";

/** Whether the heads leave it open. If not, the files stand apart, and neither need be read to its end. */
export function mayMeet(earlier: Head, later: Head, isCapture: boolean): boolean {
  if (
    earlier.publisher !== later.publisher ||
    !later.symbols.some((name) => earlier.symbols.includes(name))
  ) {
    return false;
  }
  if (earlier.opening === "empty" && hasLevels(later)) return false;
  const daily = secondsBetween(earlier.first, later.first) >= DAILY;
  // A recorder may start its next day's file before it closes the last. A vendor does not.
  if (later.opening === "restart") return isCapture || !daily;
  if (later.opening === "empty") return dayOf(earlier) === dayOf(later);
  return later.opening !== "levels" || !daily;
}

export function boundaryOf(earlier: SurveyedFile, later: SurveyedFile): Boundary {
  if (!earlier.extent || !later.extent) return "apart";
  const { opening, orphans } = later.head;
  const gap = secondsBetween(earlier.extent.last, later.head.first);
  const startsLater = secondsBetween(earlier.head.first, later.head.first);
  const endsLater = secondsBetween(earlier.extent.last, later.extent.last);
  if (gap < 0 && (endsLater < 0 || (endsLater === 0 && startsLater === 0))) return "apart";

  if (opening === "restart") {
    if (earlier.extent.endsInSnapshot && gap >= 0 && gap <= 1) return "continues";
    const longest = startsLater >= DAILY ? 0 : MAX_GAP_TO_SNAPSHOT;
    return startsLater > 0 && gap >= -MAX_OVERLAP_WITH_SNAPSHOT && gap <= longest ? "takes over" : "apart";
  }
  if (gap < -MAX_OVERLAP) return "apart";
  if (gap < 0) return gap >= -1 && startsLater > 0 ? "continues" : "doubtful";
  // A reader of updates knows from their numbers whether any are missing.
  if (gap <= LULL || opening === "updates") return "continues";
  if (orphans > 0) return "doubtful";
  return opening !== "empty" && gap <= LONG_LULL ? "continues" : "apart";
}

/** Settles a doubtful boundary: overlapping files must share records, and distant ones orders. */
export function fits(earlier: SurveyedFile, { head }: SurveyedFile, fit: BoundaryFit): boolean {
  const overlaps = earlier.extent !== undefined && secondsBetween(earlier.extent.last, head.first) < 0;
  return overlaps ? fit.shared > 0 : fit.orphans <= ORPHANS_LEFT * head.orphans;
}
