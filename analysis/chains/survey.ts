import { NoSuchBook } from "../../engine/data/instruments/select-book.js";
import { mergeAnomalies } from "../../engine/data/records/anomalies.js";
import type { Anomalies, BookStream } from "../../engine/data/records/book-stream.js";
import { Int64, unsignedAt } from "../../engine/data/records/int64.js";
import { continuesAt } from "../../engine/data/records/record-fields.js";
import {
  ADD,
  CANCEL,
  CODES,
  F_SNAPSHOT,
  HEADER,
  MODIFY,
  RECORD_WORDS,
  type RecordChunk,
  SET_LEVEL,
  TS_RECV,
} from "../../engine/data/records/record.js";
import { dayOfRecord } from "../../engine/data/records/symbols.js";
import { openKernel } from "../../engine/replay/book/load-kernel.js";
import { OrderBook } from "../../engine/replay/book/order-book.js";
import { ChainReader } from "../../engine/rows/chain/chain-reader.js";
import type { Instant } from "../../engine/rows/chain/chain.js";
import { actionAt, restartsAt } from "../../engine/rows/chain/legs.js";
import type { BookRequest } from "../../engine/rows/row-request.js";
import { withBookStream, withNamedBook } from "../../engine/rows/with-book-stream.js";

const HEAD_RECORDS = 4096;
const CHANGES = [ADD, CANCEL, MODIFY, SET_LEVEL];

/** How a file begins. */
export interface Head {
  readonly first: Instant;
  readonly symbols: readonly string[];
  readonly publisher: number;
  /**
   * What its book starts from: a `restart` (a clear or a snapshot), whole `levels`, `updates` of levels that it
   * does not hold, or `orders`. A long run of orders that names no earlier one starts from an `empty` book.
   */
  readonly opening: "restart" | "levels" | "updates" | "orders" | "empty";
  /** How many of its first records name an order that it has not added. */
  readonly orphans: number;
}

/** How far a file goes. */
export interface Extent {
  readonly last: Instant;
  readonly records: number;
  readonly endsInSnapshot: boolean;
  /** The last clear or snapshot in it that begins a new UTC day. */
  readonly lastDayStart?: Instant;
}

/** What a file's first records make of the book that the files before it leave. */
export interface BoundaryFit {
  readonly orphans: number;
  readonly shared: number;
}

const orphansIn = ({ unknown_cancel = 0, unknown_modify = 0 }: Anomalies): number =>
  unknown_cancel + unknown_modify;

function applyAll(book: OrderBook, chunk: RecordChunk): void {
  for (let at = 0; at < chunk.length; at += RECORD_WORDS) book.apply(chunk, at, 0);
}

async function startOf(stream: BookStream): Promise<Omit<Head, "symbols"> | undefined> {
  let start: Pick<Head, "first" | "publisher"> | undefined;
  let book: OrderBook | undefined;
  let records = 0;
  for await (const whole of stream.chunks) {
    const chunk = whole.subarray(0, (HEAD_RECORDS - records) * RECORD_WORDS);
    start ??= { first: `${unsignedAt(chunk, TS_RECV)}`, publisher: chunk[HEADER] >>> 16 };
    for (let at = 0; !book && at < chunk.length; at += RECORD_WORDS) {
      if (restartsAt(chunk, at)) return { ...start, opening: "restart", orphans: 0 };
      if (CHANGES.includes(actionAt(chunk, at))) book = new OrderBook(openKernel(), stream.sizeScale, true);
    }
    if (book) applyAll(book, chunk);
    if ((records += chunk.length / RECORD_WORDS) === HEAD_RECORDS) break;
  }
  const anomalies = mergeAnomalies(stream.anomalies(), book?.anomalies() ?? {});
  const orphans = orphansIn(anomalies);
  const ofOrders = orphans === 0 && records === HEAD_RECORDS ? "empty" : "orders";
  const opening = anomalies.no_snapshot ? "updates" : book?.levelOnly ? "levels" : ofOrders;
  return start && { ...start, opening, orphans };
}

/** Null if the file has no records. Text says why it lacks the chosen book. */
export async function headOf({ file, read }: BookRequest): Promise<Head | string | null> {
  try {
    return await withNamedBook({ file, read }, async (stream, names) => {
      const start = await startOf(stream);
      return start ? { ...start, symbols: await names() } : null;
    });
  } catch (error) {
    if (error instanceof NoSuchBook) return error.message;
    throw error;
  }
}

/** Reads the whole file. */
export function extentOf(request: BookRequest): Promise<Extent> {
  return withBookStream(request, async ({ chunks }) => {
    const [time, last] = [new Int64(), new Int64()];
    let [records, codes, day] = [0, 0, Infinity];
    let lastDayStart: Instant | undefined;
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += RECORD_WORDS) {
        if (!continuesAt(chunk, at)) records++;
        time.setWords(chunk[at + TS_RECV], chunk[at + TS_RECV + 1]);
        if (!time.isAfter(last)) continue;
        last.copy(time);
        const today = dayOfRecord(chunk, at);
        if (today > day && restartsAt(chunk, at)) lastDayStart = `${time.toBigInt()}`;
        day = today;
      }
      codes = chunk[chunk.length - RECORD_WORDS + CODES];
    }
    return { last: `${last.toBigInt()}`, records, endsInSnapshot: (codes & F_SNAPSHOT) !== 0, lastDayStart };
  });
}

/** Tries the last file of a chain on the book that the others leave. */
export async function fitOf({ file, read, chain = { links: [] } }: BookRequest): Promise<BoundaryFit> {
  const reader = new ChainReader(file, read, chain);
  try {
    const stream = await reader.open();
    const book = new OrderBook(openKernel(), stream.sizeScale, true);
    const found = (): Anomalies => mergeAnomalies(stream.anomalies(), book.anomalies());
    let before: Anomalies = {};
    let records = 0;
    for await (const chunk of stream.chunks) {
      const isLast = reader.index === chain.links.length;
      applyAll(book, isLast ? chunk.subarray(0, (HEAD_RECORDS - records) * RECORD_WORDS) : chunk);
      if (!isLast) before = found();
      else if ((records += chunk.length / RECORD_WORDS) >= HEAD_RECORDS) break;
    }
    const after = found();
    const shared = (after.shared_records ?? 0) - (before.shared_records ?? 0);
    return { orphans: orphansIn(after) - orphansIn(before), shared };
  } finally {
    await reader.close();
  }
}
