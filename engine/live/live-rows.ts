import { describeAnomalies, mergeAnomalies } from "../data/records/anomalies.js";
import type { Anomalies } from "../data/records/book-stream.js";
import { RECORD_WORDS, type RecordChunk } from "../data/records/record.js";
import type { ReadOptions } from "../data/records/record-source.js";
import type { ReplayBatch } from "../replay/runtime/replay-batch.js";
import type { ReplayRequest } from "../replay/runtime/replay-request.js";
import { makeFolder, namesIn } from "../storage/files.js";
import { EventCutter } from "./event-cutter.js";
import type { LiveNotice } from "./feed-step.js";
import { LiveReplay } from "./live-replay.js";
import { type FeedBook, Receiver } from "./receiver.js";
import type { LiveSource } from "./sources/live-source.js";
import { lastTimeOf } from "./sources/wall-clock.js";
import { StreamRecorder } from "./stream-recorder.js";
import { paced, timed } from "./timing.js";
import type { Ask, WorkerReport } from "./worker-protocol.js";

export interface LiveRowsOptions {
  readonly source: LiveSource;
  readonly read: ReadOptions;
  readonly request: ReplayRequest;
  /** The folder to save the stream in. */
  readonly record?: string;
  readonly staleAfterS: number;
  readonly retryForS: number;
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

const NO_ROWS_UNTIL = "There are no rows until the book is whole again.";

/** A source's records on their way to rows: received, cut into events, recorded and replayed. */
export class LiveRows {
  readonly #options: LiveRowsOptions;
  readonly #receiver: Receiver;
  readonly #cutter: EventCutter = new EventCutter();
  readonly #last: RecordChunk = new Int32Array(RECORD_WORDS);
  #replay: LiveReplay | undefined;
  #recorder: StreamRecorder | undefined;
  /** Of rows that the clock has taken since the last record. */
  #quietUntil: bigint | undefined;

  constructor(options: LiveRowsOptions) {
    this.#options = options;
    this.#receiver = new Receiver(options.source, options.read, options.retryForS);
  }

  get recordings(): readonly string[] {
    return this.#recorder?.files ?? [];
  }

  get failures(): WorkerReport["failures"] {
    return this.#replay?.report.failures ?? [];
  }

  anomalies(): Anomalies {
    return mergeAnomalies(
      this.#receiver.anomalies(),
      this.#cutter.anomalies,
      this.#replay?.report.anomalies ?? {},
    );
  }

  /** Ends with the stream, or when `signal` aborts, after the last rows. */
  async *steps(signal: AbortSignal): AsyncGenerator<LiveStep | LiveNotice> {
    const { source, request, record, staleAfterS } = this.#options;
    if (record !== undefined) await makeFolder(record);
    const followsOthers = record !== undefined && (await namesIn(record)).length > 0;
    const received = this.#receiver.steps(signal);
    const { speed } = source;
    const feed = speed
      ? paced(received, speed, request.clock, signal)
      : timed(received, request.clock, staleAfterS);
    try {
      for await (const step of feed) {
        const { book } = this.#receiver;
        if (book && record !== undefined) this.#recorder ??= new StreamRecorder(record, book, followsOthers);
        if ("notice" in step) yield step.notice;
        else if ("lost" in step) yield* this.#interrupt(step.lost);
        else if ("records" in step) yield* this.#add(step.records);
        else if (this.#cutter.pass(step.time)) {
          this.#quietUntil = step.time;
          yield* this.#ask({ type: "time", time: String(step.time) }, step.time);
        }
      }
      if (this.#replay) yield* this.#ask({ type: "finish" }, this.#cutter.latest);
      const unfinished = describeAnomalies({ incomplete_last_event: signal.aborted ? 0 : this.#cutter.held });
      for (const message of unfinished) yield { kind: "warning", message };
    } finally {
      received.return(undefined).catch(() => undefined);
      await this.#replay?.close();
      this.#recorder?.close(
        this.#quietUntil !== undefined && this.#quietUntil > this.#cutter.latest
          ? this.#quietUntil
          : undefined,
      );
    }
  }

  async *#add(chunk: RecordChunk): AsyncGenerator<LiveStep | LiveNotice> {
    for (const { records, voids } of this.#cutter.add(chunk)) {
      yield* this.#replayRecords(records);
      if (voids)
        yield { kind: "gap", message: `The feed has a gap, or has emptied its book. ${NO_ROWS_UNTIL}` };
    }
  }

  async *#replayRecords(records: RecordChunk): AsyncGenerator<LiveStep | LiveNotice> {
    this.#recorder?.add(records);
    this.#last.set(records.subarray(-RECORD_WORDS));
    this.#quietUntil = undefined;
    yield* this.#ask({ type: "records" }, lastTimeOf(records) - 1n, records);
  }

  async *#interrupt(cause: string): AsyncGenerator<LiveStep | LiveNotice> {
    const clear = this.#cutter.interrupt(this.#last);
    if (this.#replay) yield* this.#replayRecords(clear);
    yield { kind: "gap", message: `${cause}. ${NO_ROWS_UNTIL}` };
  }

  async *#ask(ask: Ask, settled: bigint, records?: RecordChunk): AsyncGenerator<LiveStep | LiveNotice> {
    const { book } = this.#receiver;
    if (!book) return;
    this.#replay ??= new LiveReplay(book, this.#options.request);
    const batches = await this.#replay.ask(ask, records);
    if (batches) return yield { book, records, batches, settled };
    yield* this.#interrupt("The worker was lost, too long after the last snapshot for another to catch up");
  }
}
