import { openKernel } from "./book/load-kernel.js";
import { OrderBook } from "./book/order-book.js";
import { InputError } from "../errors.js";
import { countAnomaly, mergeAnomalies } from "../data/records/anomalies.js";
import type { Anomalies } from "../data/records/book-stream.js";
import { BookDirectory, type BookEntry } from "../data/instruments/book-directory.js";
import { clearBefore, endOfRun, requireEmpty } from "../data/instruments/select-book.js";
import { Int64 } from "../data/records/int64.js";
import { openRecords } from "../data/open-records.js";
import {
  CODES,
  F_LAST,
  HEADER,
  KIND_CONTINUES,
  RECORD_WORDS,
  type RecordChunk,
  TS_RECV,
} from "../data/records/record.js";
import type { ReadOptions } from "../data/records/record-source.js";

/** One book as the file's last record leaves it. */
export interface BookReport {
  readonly symbol: string | null;
  /** The latest, where a symbol's id changes by day. */
  readonly instrument_id: number;
  readonly publisher_id: number;
  readonly records: number;
  readonly resting_orders: number;
  /** In currency units; null if that side is empty. */
  readonly best_bid: number | null;
  readonly best_ask: number | null;
  readonly best_bid_size: number;
  readonly best_ask_size: number;
  readonly best_bid_orders: number;
  readonly best_ask_orders: number;
  /** UTC nanoseconds. */
  readonly first_ts_recv: bigint;
  readonly last_ts_recv: bigint;
}

export interface FileReport {
  readonly format: string;
  readonly description: string;
  /** Every input record, also those of no book. */
  readonly records: number;
  readonly books: readonly BookReport[];
  readonly anomalies: Anomalies;
  /** Where some kinds first occur, such as "line 4". */
  readonly places?: Readonly<Record<string, string>>;
}

/** Follows one book through a file. */
class BookFollower {
  readonly #book: OrderBook;
  readonly #oddities: Anomalies = {};
  readonly #first: Int64 = new Int64();
  readonly #last: Int64 = new Int64();
  #instrument: number | undefined;
  #records: number = 0;
  #complete: boolean = true;

  constructor(book: OrderBook) {
    this.#book = book;
  }

  apply(chunk: RecordChunk, start: number, end: number, instrument: number): void {
    const book = this.#book;
    const last = this.#last;
    if (this.#instrument === undefined)
      this.#first.setWords(chunk[start + TS_RECV], chunk[start + TS_RECV + 1]);
    else if (this.#instrument !== instrument) {
      countAnomaly(this.#oddities, "instrument_id_change");
      book.apply(clearBefore(chunk, start), 0, 0);
    }
    this.#instrument = instrument;
    for (let at = start; at < end; at += RECORD_WORDS) {
      book.apply(chunk, at, 0);
      if ((chunk[at + HEADER] & (KIND_CONTINUES << 8)) !== 0) continue;
      this.#records++;
      const low = chunk[at + TS_RECV];
      const high = chunk[at + TS_RECV + 1];
      if (high > last.high || (high === last.high && low >>> 0 >= last.low >>> 0)) last.setWords(low, high);
      else countAnomaly(this.#oddities, "time_backwards");
    }
    this.#complete = (chunk[end - RECORD_WORDS + CODES] & F_LAST) !== 0;
  }

  anomalies(): Anomalies {
    return mergeAnomalies(this.#book.anomalies(), this.#oddities, {
      incomplete_last_event: this.#complete ? 0 : 1,
    });
  }

  report({ symbol, instrument, publisher }: BookEntry): BookReport {
    const { bids, asks, restingOrders } = this.#book;
    return {
      symbol: symbol ?? null,
      instrument_id: instrument,
      publisher_id: publisher,
      records: this.#records,
      resting_orders: restingOrders,
      best_bid: bids.levels > 0 ? bids.price(0) : null,
      best_ask: asks.levels > 0 ? asks.price(0) : null,
      best_bid_size: bids.size(0),
      best_ask_size: asks.size(0),
      best_bid_orders: bids.count(0),
      best_ask_orders: asks.count(0),
      first_ts_recv: this.#first.toBigInt(),
      last_ts_recv: this.#last.toBigInt(),
    };
  }
}

/** Rebuilds every book in a file that fits the options. */
export async function inspectFile(
  path: string,
  options: ReadOptions = {},
  onProgress?: (done: { bytes: number; records: number }) => void,
): Promise<FileReport> {
  const done = { bytes: 0, records: 0 };
  const { format, description, sizeScale, chunks, reading } = await openRecords(
    path,
    options,
    (bytes) => (done.bytes = bytes),
  );
  const directory = new BookDirectory(reading);
  const kernel = openKernel();
  const followers = new Map<BookEntry, BookFollower>();
  for await (const chunk of chunks) {
    done.records += chunk.length / RECORD_WORDS;
    onProgress?.(done);
    for (let at = 0, end; at < chunk.length; at = end) {
      const book = directory.bookOf(chunk, at);
      end = endOfRun(chunk, at, book);
      if (!book.wanted) continue;
      try {
        let follower = followers.get(book);
        if (!follower)
          followers.set(
            book,
            (follower = new BookFollower(new OrderBook(kernel, sizeScale, options.strict))),
          );
        follower.apply(chunk, at, end, book.instrument);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${reading.name}: ${error.message}`) : error;
      }
    }
  }
  if (followers.size === 0) requireEmpty(reading, directory.books);

  const books = [...followers].map(([book, follower]) => follower.report(book));
  const records = books.reduce((sum, book) => sum + book.records, reading.otherRecords);
  const anomalies = [...followers.values()].reduce(
    (all, follower) => mergeAnomalies(all, follower.anomalies()),
    reading.anomalies,
  );
  return { format, description, records, books, anomalies, places: reading.places };
}
