import type { BookSide } from "../../../engine/replay/book/book-side.js";
import type { OrderBook } from "../../../engine/replay/book/order-book.js";
import { unsignedAt } from "../../../engine/data/records/int64.js";
import {
  HEADER,
  KIND_CONTINUES,
  RECORD_WORDS,
  type RecordChunk,
  TS_RECV,
} from "../../../engine/data/records/record.js";

/** A piece of output is handed on once it is this long. */
const PIECE_LENGTH = 1 << 16;

export function bookHeader(depth: number): string {
  const levels = Array.from({ length: depth }, (_, level) => String(level).padStart(2, "0"));
  const fields = ["bid_px", "bid_sz", "bid_ct", "ask_px", "ask_sz", "ask_ct"];
  return `ts_recv,${levels.flatMap((level) => fields.map((field) => `${field}_${level}`)).join(",")}\n`;
}

/** Never in scientific notation. */
function decimal(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-6 ? value.toFixed(12).replace(/0+$/, "") : String(value);
}

function levelCells(side: BookSide, level: number): string {
  if (level >= side.levels) return ",,0,0";
  return `,${decimal(side.price(level))},${decimal(side.size(level))},${side.count(level)}`;
}

/** Applies the chunk, and yields CSV with the book's levels after each input record. */
export function* bookRows(book: OrderBook, chunk: RecordChunk, depth: number): Generator<string> {
  let text = "";
  for (let at = 0; at < chunk.length; at += RECORD_WORDS) {
    book.apply(chunk, at, 0);
    if ((chunk[at + HEADER] & (KIND_CONTINUES << 8)) !== 0) continue;
    text += String(unsignedAt(chunk, at + TS_RECV));
    for (let level = 0; level < depth; level++)
      text += levelCells(book.bids, level) + levelCells(book.asks, level);
    text += "\n";
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}
