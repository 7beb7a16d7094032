import { ASK, BID, CANCEL, FILL, NO_SIDE, TRADE } from "./record.js";
import type { RecordBuilder, RecordDraft } from "./record-builder.js";

export function oppositeOf(side: number): number {
  if (side === NO_SIDE) return NO_SIDE;
  return side === BID ? ASK : BID;
}

/** Writes the trade of a match. `draft` describes the resting order, and is left as it was. */
export function writeTrade(builder: RecordBuilder, draft: RecordDraft): void {
  const { side, orderId } = draft;
  const { low, high } = orderId;
  draft.action = TRADE;
  draft.side = oppositeOf(side);
  orderId.setWords(0, 0);
  builder.write(draft);
  draft.side = side;
  orderId.setWords(low, high);
}

/** Writes the resting order's part of a match: its fill, then the cancel that takes the size off the book. */
export function writeFill(builder: RecordBuilder, draft: RecordDraft, cancelKind: number = 0): void {
  draft.action = FILL;
  builder.write(draft);
  draft.action = CANCEL;
  builder.write(draft, cancelKind);
}
