import type { BookSide } from "../../engine/replay/book/book-side.js";
import { openKernel } from "../../engine/replay/book/load-kernel.js";
import { OrderBook } from "../../engine/replay/book/order-book.js";
import type { BookRequest } from "../../engine/rows/row-request.js";
import { withBookStream } from "../../engine/rows/with-book-stream.js";
import { visitCompleteEvents } from "./complete-events.js";

const LEVELS = 40;

export interface DepthLevel {
  readonly price: number;
  readonly size: number;
  readonly orders: number;
}

/** Each side from its best level outwards. */
export interface Depth {
  readonly bids: readonly DepthLevel[];
  readonly asks: readonly DepthLevel[];
}

interface DepthInput {
  readonly request: BookRequest;
  /** UTC nanoseconds. */
  readonly time: bigint;
}

/** The book after the last event that is complete at `time`. */
export default function depth({ request, time }: DepthInput): Promise<Depth> {
  return withBookStream(request, async (stream) => {
    const book = new OrderBook(openKernel(), stream.sizeScale, stream.strict);
    await visitCompleteEvents(stream, time, time, (chunk, at) => book.apply(chunk, at, 0));
    return { bids: levelsOf(book.bids), asks: levelsOf(book.asks) };
  });
}

function levelsOf(side: BookSide): DepthLevel[] {
  return Array.from({ length: Math.min(LEVELS, side.levels) }, (_, level) => ({
    price: side.price(level),
    size: side.size(level),
    orders: side.count(level),
  }));
}
