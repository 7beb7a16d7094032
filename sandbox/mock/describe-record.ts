import {
  ADD,
  ASK,
  BID,
  CANCEL,
  CLEAR,
  CODES,
  FILL,
  MODIFY,
  RECORD_WORDS,
  type RecordChunk,
  SIZE,
  TRADE,
} from "../../engine/data/records/record.js";
import { priceAt } from "../../engine/data/records/record-fields.js";

const ACTIONS: Readonly<Record<number, string>> = {
  [ADD]: "an add",
  [CANCEL]: "a cancel",
  [MODIFY]: "a modify",
  [TRADE]: "a trade",
  [FILL]: "a fill",
};
const SIGNS: Readonly<Record<number, string>> = { [BID]: "+1", [ASK]: "-1" };

/** A record of the mock market in the terms of `MarketEvent`. */
export function describeRecord(records: RecordChunk, index: number): string {
  const at = index * RECORD_WORDS;
  const action = (records[at + CODES] >>> 16) & 0xff;
  if (action === CLEAR) return "a clear";
  const sign = SIGNS[records[at + CODES] >>> 24] ?? "0";
  const price = priceAt(records, at);
  return `${ACTIONS[action]} of ${records[at + SIZE] >>> 0} at ${price} with sign ${sign}`;
}
