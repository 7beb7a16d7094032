import { describeAnomalies, mergeAnomalies } from "../data/records/anomalies.js";
import type { Anomalies } from "../data/records/book-stream.js";
import { RECORD_WORDS, type RecordChunk } from "../data/records/record.js";
import type { ReadOptions } from "../data/records/record-source.js";
import { makeFolder, namesIn } from "../storage/files.js";
import { EventCutter } from "./event-cutter.js";
import type { FeedStep } from "./feed-step.js";
import { type FeedBook, Receiver } from "./receiver.js";
import type { LiveSource } from "./sources/live-source.js";
import { StreamRecorder } from "./stream-recorder.js";

export interface BookFeedOptions {
  readonly source: LiveSource;
  readonly read: ReadOptions;
  /** The folder to save the stream in. */
  readonly record?: string;
  readonly retryForS: number;
}

/** Its records are whole events. A lost connection has become a clear and a notice. */
export type BookStep = Exclude<FeedStep, { lost: string }>;

const NO_ROWS_UNTIL = "There are no rows until the book is whole again.";

/** One book's records on their way to the replay: received, cut into events and recorded. */
export class BookFeed {
  readonly cutter: EventCutter = new EventCutter();
  readonly #options: BookFeedOptions;
  readonly #receiver: Receiver;
  #last: RecordChunk | undefined;
  #recorder: StreamRecorder | undefined;
  /** Of rows that the clock has taken since the last record. */
  #quietUntil: bigint | undefined;

  constructor(options: BookFeedOptions) {
    this.#options = options;
    this.#receiver = new Receiver(options.source, options.read, options.retryForS);
  }

  get book(): FeedBook | undefined {
    return this.#receiver.book;
  }

  get recordings(): readonly string[] {
    return this.#recorder?.files ?? [];
  }

  anomalies(): Anomalies {
    return mergeAnomalies(this.#receiver.anomalies(), this.cutter.anomalies);
  }

  /** `withTime` adds what the passing of time means for this kind of source. */
  async *steps(
    signal: AbortSignal,
    withTime: (steps: AsyncIterable<FeedStep>) => AsyncIterable<FeedStep> = (steps) => steps,
  ): AsyncGenerator<BookStep> {
    const { record } = this.#options;
    if (record !== undefined) await makeFolder(record);
    const followsOthers = record !== undefined && (await namesIn(record)).length > 0;
    const received = this.#receiver.steps(signal);
    try {
      for await (const step of withTime(received)) {
        if (this.book && record !== undefined)
          this.#recorder ??= new StreamRecorder(record, this.book, followsOthers);
        if ("notice" in step) yield step;
        else if ("lost" in step) yield* this.interrupt(step.lost);
        else if ("records" in step) yield* this.#cut(step.records);
        else if (this.cutter.pass(step.time)) {
          if (step.time > this.cutter.latest) this.#quietUntil = step.time;
          yield step;
        }
      }
      for (const message of describeAnomalies({
        incomplete_last_event: signal.aborted ? 0 : this.cutter.held,
      }))
        yield { notice: { kind: "warning", message } };
    } finally {
      received.return(undefined).catch(() => undefined);
      this.#recorder?.close(this.#quietUntil);
    }
  }

  /** Empties the book, which then waits for a snapshot. */
  *interrupt(cause: string): Generator<BookStep> {
    const clear = this.cutter.interrupt(this.#last ?? new Int32Array(RECORD_WORDS));
    if (this.#last) yield this.#recorded(clear);
    yield { notice: { kind: "gap", message: `${cause}. ${NO_ROWS_UNTIL}` } };
  }

  *#cut(chunk: RecordChunk): Generator<BookStep> {
    for (const { records, voids } of this.cutter.add(chunk)) {
      yield this.#recorded(records);
      if (voids)
        yield {
          notice: { kind: "gap", message: `The feed has a gap, or has emptied its book. ${NO_ROWS_UNTIL}` },
        };
    }
  }

  #recorded(records: RecordChunk): BookStep {
    this.#recorder?.add(records);
    (this.#last ??= new Int32Array(RECORD_WORDS)).set(records.subarray(-RECORD_WORDS));
    this.#quietUntil = undefined;
    return { records };
  }
}
