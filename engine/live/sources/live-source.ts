import type { OpenRecords } from "../../data/open-records.js";
import type { ReadOptions } from "../../data/records/record-source.js";

/** Where a live session's records come from. */
export interface LiveSource {
  /** What to call it in messages. It holds no secret. */
  readonly name: string;
  /** Whether the end of its streams is an interruption, after which `open` is called again. */
  readonly reconnects: boolean;
  /** For stored data: how many times its own speed to play it at. */
  readonly speed?: number;
  /** Streams that follow one another with no gap, usually one. Every wait in them must end when `signal` aborts. */
  open(read: ReadOptions, signal: AbortSignal): AsyncIterable<OpenRecords>;
}
