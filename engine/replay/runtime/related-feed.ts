import type { BookStream } from "../../data/records/book-stream.js";
import { sizeAt } from "../../data/records/record-fields.js";
import { RECORD_WORDS, type RecordChunk, SCALED_SIZE } from "../../data/records/record.js";
import { INBOX_DRY, INBOX_FROM, INBOX_HEAD, INBOX_TO } from "../guest/layout.js";
import { RELATED_SIZE_SCALE } from "../guest/protocol.js";
import { endOfLastEvent } from "./record-feed.js";

/** Another book's records, in time order. */
export interface RelatedSource {
  /** Nanoseconds that its news takes to arrive. */
  readonly delay: number;
  /** Borrowed until the next call. Undefined if there are no more, for now or for good. */
  next(): Promise<{ readonly chunk: RecordChunk; readonly sizeScale: number } | undefined>;
}

/** A stream, with the other books that its features may watch. */
export interface ReplayStream extends BookStream {
  /** Undefined for a name that it does not know. Features on such a book have no value. */
  related?(name: string): RelatedSource | undefined;
}

/** Fills one related book's inbox in the kernel's memory with whole events, whenever the kernel has used it up. */
export class RelatedFeed {
  readonly #source: RelatedSource | undefined;
  readonly #head: Int32Array;
  readonly #records: Int32Array;
  readonly #sizes: Float64Array;
  #pending: RecordChunk = new Int32Array(0);
  #sizeScale = 1;
  /** The records from the inbox's `to` up to here are an event that is not yet whole. */
  #end = 0;

  constructor(source: RelatedSource | undefined, inbox: Int32Array) {
    this.#source = source;
    this.#head = inbox.subarray(0, INBOX_HEAD).fill(0);
    this.#records = inbox.subarray(INBOX_HEAD);
    this.#sizes = new Float64Array(inbox.buffer, this.#records.byteOffset, this.#records.length / 2);
  }

  /** Call it before each call of the kernel. */
  async refill(): Promise<void> {
    const [head, records] = [this.#head, this.#records];
    if (head[INBOX_FROM] < head[INBOX_TO]) {
      head[INBOX_DRY] = 0;
      return;
    }
    records.copyWithin(0, head[INBOX_TO], this.#end);
    this.#end -= head[INBOX_TO];
    let dry = false;
    while (!dry && this.#end < records.length) {
      if (this.#pending.length > 0) this.#take();
      else {
        const next = await this.#source?.next();
        if (next) [this.#pending, this.#sizeScale] = [next.chunk, next.sizeScale];
        dry = !next;
      }
    }
    const whole = endOfLastEvent(records, 0, this.#end);
    head[INBOX_FROM] = 0;
    head[INBOX_TO] = whole > 0 || dry ? whole : this.#end;
    head[INBOX_DRY] = Number(dry);
  }

  /** A related book's files may each have a scale of their own, so sizes are brought to one. */
  #take(): void {
    const taken = this.#pending.subarray(0, this.#records.length - this.#end);
    this.#records.set(taken, this.#end);
    const factor = RELATED_SIZE_SCALE / this.#sizeScale;
    for (let at = 0; at < taken.length; at += RECORD_WORDS) {
      this.#sizes[(this.#end + at + SCALED_SIZE) / 2] = sizeAt(taken, at, this.#sizeScale) * factor;
    }
    this.#end += taken.length;
    this.#pending = this.#pending.subarray(taken.length);
  }
}
