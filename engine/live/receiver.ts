import { setTimeout as sleep } from "node:timers/promises";
import { BookDirectory, type BookEntry } from "../data/instruments/book-directory.js";
import { endOfRun, selectBook } from "../data/instruments/select-book.js";
import type { OpenRecords } from "../data/open-records.js";
import { countAnomaly, mergeAnomalies } from "../data/records/anomalies.js";
import type { Anomalies } from "../data/records/book-stream.js";
import { INSTRUMENT, type RecordChunk } from "../data/records/record.js";
import type { ReadOptions } from "../data/records/record-source.js";
import { dayOfRecord } from "../data/records/symbols.js";
import { InputError, messageOf, WorkError } from "../errors.js";
import type { FeedStep } from "./feed-step.js";
import type { LiveSource } from "./sources/live-source.js";

const FIRST_WAIT_MS = 250;
const MAX_WAIT_MS = 30_000;
/** A connection that lasts this long was a good one, and the waits start short again. */
const SETTLED_MS = 10_000;

/** The book that a feed brings. */
export interface FeedBook {
  readonly name: string;
  readonly sizeScale: number;
  readonly strict?: boolean;
  readonly symbols: readonly string[];
}

/** Ends a stream once a second book fits the options, so that `selectBook` says so now and not millions of records on. */
async function* untilAmbiguous({ chunks, reading }: OpenRecords): AsyncGenerator<RecordChunk> {
  const directory = new BookDirectory(reading);
  const fitting = new Set<BookEntry>();
  for await (const chunk of chunks) {
    for (let at = 0, book; at < chunk.length; at = endOfRun(chunk, at, book))
      if ((book = directory.bookOf(chunk, at)).wanted) fitting.add(book);
    yield chunk;
    if (fitting.size > 1) return;
  }
}

/** Takes one book's records from a source, and connects again, with back-off, when they stop. */
export class Receiver {
  /** Known from the first record on. */
  book: FeedBook | undefined;
  readonly #source: LiveSource;
  readonly #read: ReadOptions;
  readonly #retryForMs: number;
  #earlier: Anomalies = {};
  #current: Anomalies = {};

  /** It gives up once it has had no connection for `retryForS`. */
  constructor(source: LiveSource, read: ReadOptions, retryForS: number) {
    this.#source = source;
    this.#read = read;
    this.#retryForMs = retryForS * 1000;
  }

  anomalies(): Anomalies {
    return mergeAnomalies(this.#earlier, this.#current);
  }

  /** Ends quietly when `signal` aborts. */
  async *steps(signal: AbortSignal): AsyncGenerator<FeedStep> {
    const { name, reconnects } = this.#source;
    for (let waitMs = FIRST_WAIT_MS, lostAt = 0; ; waitMs = Math.min(2 * waitMs, MAX_WAIT_MS)) {
      const startedAt = performance.now();
      let received = false;
      let cause = "it closed the connection";
      try {
        for await (const records of this.#connection(signal)) {
          received = true;
          yield { records };
          if (signal.aborted) return;
        }
      } catch (error) {
        if (signal.aborted) return;
        // What fails from the start is more likely a mistake than an outage.
        if (!reconnects || (!this.book && error instanceof InputError)) throw error;
        cause = messageOf(error).replace(/\.$/, "");
      }
      if (signal.aborted || !reconnects) return;
      if (!this.book)
        throw new WorkError(`${name} gave no records (${cause}). Check the address and the symbol.`);

      if (received) {
        lostAt = performance.now();
        if (lostAt - startedAt > SETTLED_MS) waitMs = FIRST_WAIT_MS;
        countAnomaly(this.#earlier, "feed_interrupted");
        yield { lost: `${name} was lost (${cause})` };
      }
      if (performance.now() - lostAt >= this.#retryForMs)
        throw new WorkError(`Gave up on ${name} (${cause}). Start again, or raise --retry-for.`);
      const message = `Connecting to ${name} again in ${waitMs / 1000} s (${cause}).`;
      yield { notice: { kind: "retry", message } };
      await sleep(waitMs, undefined, { signal }).catch(() => undefined);
    }
  }

  async *#connection(signal: AbortSignal): AsyncGenerator<RecordChunk> {
    signal.throwIfAborted();
    for await (const opened of this.#source.open(this.#read, signal)) {
      const { reading, sizeScale } = opened;
      this.#earlier = this.anomalies();
      this.#current = reading.anomalies;
      for await (const chunk of selectBook(untilAmbiguous(opened), reading)) {
        this.book ??= {
          ...{ name: this.#source.name, sizeScale, strict: this.#read.strict },
          symbols: reading.symbols.of(chunk[INSTRUMENT] >>> 0, dayOfRecord(chunk, 0)),
        };
        if (sizeScale !== this.book.sizeScale)
          throw new InputError(`${reading.name} has changed its format. Start again.`);
        yield chunk;
      }
    }
  }
}
