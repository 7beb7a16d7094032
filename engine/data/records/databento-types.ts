import { Int64 } from "./int64.js";
import type { LevelWriter } from "./level-writer.js";
import {
  CLEAR,
  F_BAD_TS_RECV,
  F_LAST,
  F_MBP,
  F_TOB,
  KIND_FLOW_ONLY,
  KIND_PLAIN,
  KIND_STATE_ONLY,
  TRADE,
} from "./record.js";

// Databento's record types, which DBN and its text forms share.
export const MBO = KIND_PLAIN;
export const TRADES = 0;
export const STATUS = 0x12;
export const GATEWAY_ERROR = 0x15;

/** A record type that carries the best levels. */
export interface LevelType {
  readonly schema: string;
  readonly depth: number;
  /** When the levels are shown: after each change, just before each trade, or at the end of each interval. */
  readonly shows: "changes" | "trades" | "intervals";
  /** Over all venues. Such a record has no order counts, and a trade's `publisher_id` is its venue's. */
  readonly consolidated?: boolean;
}

/** TBBO has the record type of MBP-1. */
export const TBBO: LevelType = { schema: "tbbo", depth: 1, shows: "trades" };

/** The schema of trades alone has the fields of TBBO, less its levels. */
export const BARE_TRADES: LevelType = { schema: "trades", depth: 0, shows: "trades" };

/** By `rtype`, from the least detailed to the most. */
export const LEVEL_TYPES: ReadonlyMap<number, LevelType> = new Map([
  [0xc1, { schema: "cbbo-1m", depth: 1, shows: "intervals", consolidated: true }],
  [0xc4, { schema: "bbo-1m", depth: 1, shows: "intervals" }],
  [0xc0, { schema: "cbbo-1s", depth: 1, shows: "intervals", consolidated: true }],
  [0xc3, { schema: "bbo-1s", depth: 1, shows: "intervals" }],
  [0xc2, { schema: "tcbbo", depth: 1, shows: "trades", consolidated: true }],
  [0xb1, { schema: "cmbp-1", depth: 1, shows: "changes", consolidated: true }],
  [0x01, { schema: "mbp-1", depth: 1, shows: "changes" }],
  [0x0a, { schema: "mbp-10", depth: 10, shows: "changes" }],
]);

export const NO_BOOK_ADVICE = "Download mbo, mbp-10, mbp-1, tbbo, bbo or a consolidated form of one instead";

const tradePrice = new Int64();

/** Writes one record that carries levels, from the writer's `draft`, `bids` and `asks`. */
export function writeLevelRecord(
  levels: LevelWriter,
  { depth, shows }: Pick<LevelType, "depth" | "shows">,
): void {
  const { draft, builder } = levels;
  const { action, side, size } = draft;
  draft.flags &= ~(F_TOB | F_MBP);
  if (shows === "intervals") {
    // Its trade is only the latest, and would misstate the volume. Its time is the interval's end, as meant.
    draft.flags = (draft.flags | F_LAST) & ~F_BAD_TS_RECV;
    levels.show(depth);
    return builder.endGroup();
  }
  if (shows === "trades") {
    draft.flags |= F_LAST;
    tradePrice.copy(draft.price);
    if (depth > 0) levels.show(depth, KIND_STATE_ONLY);
    Object.assign(draft, { action, side, size }).price.copy(tradePrice);
  }
  draft.orderId.setWords(0, 0);
  if (action === TRADE) builder.write(draft, KIND_FLOW_ONLY);
  else if (action === CLEAR) levels.clear();
  if (shows === "changes") levels.show(depth);
  builder.endGroup();
}
