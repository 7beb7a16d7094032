import { mergeAnomalies } from "../data/records/anomalies.js";
import type { Anomalies } from "../data/records/book-stream.js";
import type { RecordChunk } from "../data/records/record.js";
import type { ReplayBatch } from "../replay/runtime/replay-batch.js";
import type { ReplayRequest } from "../replay/runtime/replay-request.js";
import { BookFeed, type BookFeedOptions, type BookStep } from "./book-feed.js";
import type { FeedStep, LiveNotice } from "./feed-step.js";
import { LiveReplay } from "./live-replay.js";
import type { FeedBook } from "./receiver.js";
import { type RelatedOptions, type RelatedPiece, RelatedQueue } from "./related-queue.js";
import { lastTimeOf } from "./sources/wall-clock.js";
import { paced, timed } from "./timing.js";
import type { Ask, WorkerReport } from "./worker-protocol.js";

export interface LiveRowsOptions extends BookFeedOptions {
  readonly request: ReplayRequest;
  /** The other books that features watch, by name. */
  readonly related?: Readonly<Record<string, RelatedOptions>>;
  readonly staleAfterS: number;
}

/** What one move of the stream gave. */
export interface LiveStep {
  readonly book: FeedBook;
  /** Those that were replayed, if any. They are borrowed. */
  readonly records?: RecordChunk;
  readonly batches: readonly ReplayBatch[];
  /** UTC nanoseconds. No record and no row at or before this time is still to come. */
  readonly settled: bigint;
}

const WORKER_LOST = "The worker was lost, too long after the last snapshot for another to catch up";

/** Replays a book's feed, and those of its related books, as their records come. */
export class LiveRows {
  readonly #options: LiveRowsOptions;
  readonly #feed: BookFeed;
  readonly #related: readonly RelatedQueue[];
  #replay: LiveReplay | undefined;

  constructor(options: LiveRowsOptions) {
    this.#options = options;
    this.#feed = new BookFeed(options);
    this.#related = Object.entries(options.related ?? {}).map(([name, book]) => new RelatedQueue(name, book));
  }

  get recordings(): readonly string[] {
    return [...this.#related.flatMap(({ feed }) => feed.recordings), ...this.#feed.recordings];
  }

  get failures(): WorkerReport["failures"] {
    return this.#replay?.report.failures ?? [];
  }

  anomalies(): Anomalies {
    const related = this.#related.map(({ feed }) => feed.anomalies());
    return mergeAnomalies(this.#feed.anomalies(), this.#replay?.report.anomalies ?? {}, ...related);
  }

  /** Ends with the stream, or when `signal` aborts, after the last rows. */
  async *steps(signal: AbortSignal): AsyncGenerator<LiveStep | LiveNotice> {
    const { source, request, staleAfterS } = this.#options;
    const withTime = (steps: AsyncIterable<FeedStep>): AsyncIterable<FeedStep> =>
      source.speed
        ? paced(steps, source.speed, request.clock, signal)
        : timed(steps, request.clock, staleAfterS);
    const over = new AbortController();
    const end = (): void => over.abort();
    signal.addEventListener("abort", end);
    const filling = this.#related.map((queue) => queue.fill(over.signal));
    try {
      for await (const step of this.#feed.steps(signal, withTime)) yield* this.#take(step, signal);
      if (this.#replay) yield* this.#ask({ type: "finish" }, this.#feed.cutter.latest, []);
    } finally {
      signal.removeEventListener("abort", end);
      end();
      await Promise.all([this.#replay?.close(), ...filling]);
    }
  }

  async *#take(step: BookStep, signal: AbortSignal): AsyncGenerator<LiveStep | LiveNotice> {
    if ("notice" in step) {
      yield step.notice;
      return;
    }
    const time = "time" in step ? step.time : lastTimeOf(step.records);
    const related: RelatedPiece[] = [];
    for (const queue of this.#related) {
      related.push(...(await queue.take(time)));
      yield* queue.notices.splice(0);
    }
    // The related books stop at once, and may not have reached this time.
    if (signal.aborted && this.#related.length > 0) return;
    const done =
      "time" in step
        ? yield* this.#ask({ type: "time", time: String(time) }, time, related)
        : yield* this.#ask({ type: "records" }, time - 1n, related, step.records);
    if (done) return;
    for (const queue of this.#related) queue.restart(WORKER_LOST);
    for (const next of this.#feed.interrupt(WORKER_LOST)) yield* this.#take(next, signal);
  }

  /** False if the worker was lost, and the books with it. */
  async *#ask(
    ask: Ask,
    settled: bigint,
    related: readonly RelatedPiece[],
    records?: RecordChunk,
  ): AsyncGenerator<LiveStep, boolean> {
    const { book } = this.#feed;
    if (!book) return true;
    const { request, related: books = {} } = this.#options;
    this.#replay ??= new LiveReplay({
      book,
      request,
      delays: Object.entries(books).map(([name, { delay }]) => [name, delay] as const),
    });
    const batches = await this.#replay.ask({ ask, records, related });
    if (batches) yield { book, records, batches, settled };
    return batches !== undefined;
  }
}
