import type { BookStream } from "../../engine/data/records/book-stream.js";
import type { RecordChunk } from "../../engine/data/records/record.js";
import { TradingSession, type TradingSessionPlan } from "./trading-session.js";

/** A session whose records are pushed as they arrive. Push each record before the first row that has seen it. */
export class PaperSession extends TradingSession {
  readonly #queue: RecordChunk[];

  constructor(stream: Omit<BookStream, "chunks">, origin: bigint, plan: TradingSessionPlan) {
    const queue: RecordChunk[] = [];
    // An empty queue ends a replay for now, and not for good.
    const next = (): Promise<IteratorResult<RecordChunk>> => {
      const value = queue.shift();
      return Promise.resolve(value ? { value } : { done: true, value });
    };
    super({ ...stream, chunks: { [Symbol.asyncIterator]: () => ({ next }) } }, origin, plan);
    this.#queue = queue;
  }

  /** Copies the chunk. */
  push(chunk: RecordChunk): void {
    this.#queue.push(chunk.slice());
  }
}
