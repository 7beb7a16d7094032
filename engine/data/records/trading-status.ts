import { countAnomaly } from "./anomalies.js";
import { F_LAST, HALT, NO_SIDE, RESUME } from "./record.js";
import type { RecordBuilder, RecordDraft } from "./record-builder.js";
import type { Reading } from "./record-source.js";

/** `closed` is a stop in the ordinary course of a day, such as a pre-open, and so no anomaly. */
export type TradingStatus = "halt" | "closed" | "resume";

/** Writes a `HALT` or a `RESUME` with the draft's times and instrument. */
export function writeStatus(
  { anomalies }: Reading,
  builder: RecordBuilder,
  draft: RecordDraft,
  status: TradingStatus,
): void {
  const { flags } = draft;
  if (status === "halt") countAnomaly(anomalies, "trading_halt");
  Object.assign(draft, {
    action: status === "resume" ? RESUME : HALT,
    side: NO_SIDE,
    size: 0,
    flags: F_LAST,
  });
  draft.orderId.setWords(0, 0);
  draft.price.setPrice(NaN);
  builder.write(draft);
  draft.flags = flags;
}

/** Databento's status actions, by their numbers. */
const TRADING = 7;
const HALTS = [8, 9, 10];
/** Pre-open, pre-cross, quoting, cross, rotation, close, post-close and not available. */
const CLOSES = [1, 2, 3, 4, 5, 12, 13, 15];

/** What one of Databento's status records says, if anything. `isTrading` is Y, N or anything else for unknown. */
export function databentoStatus(action: number, isTrading: string): TradingStatus | undefined {
  if (isTrading === "Y") return "resume";
  if (HALTS.includes(action)) return "halt";
  if (isTrading === "N" || CLOSES.includes(action)) return "closed";
  return action === TRADING ? "resume" : undefined;
}
