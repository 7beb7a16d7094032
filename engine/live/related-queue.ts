import { unsignedAt } from "../data/records/int64.js";
import { RECORD_WORDS, type RecordChunk, TS_RECV } from "../data/records/record.js";
import { InputError } from "../errors.js";
import { BookFeed, type BookFeedOptions, type BookStep } from "./book-feed.js";
import type { LiveNotice } from "./feed-step.js";
import { isCurrent, lastTimeOf } from "./sources/wall-clock.js";

/** How far a market's related book is read ahead of the main one: 56 MB. A replay's is read only as needed. */
const MAX_AHEAD_WORDS = 1_000_000 * RECORD_WORDS;
/** How many of its records may fall before one record of the main book. */
const MAX_DUE_RECORDS = 10_000_000;

export interface RelatedOptions extends BookFeedOptions {
  /** Nanoseconds that its news takes to arrive. */
  readonly delay: number;
}

/** Whole events of a related book. */
export interface RelatedPiece {
  readonly name: string;
  readonly sizeScale: number;
  readonly records: RecordChunk;
}

/** Reads a related book beside the main one, and hands its records over as the main book's time reaches them. */
export class RelatedQueue {
  readonly feed: BookFeed;
  /** Its owner empties it. */
  readonly notices: LiveNotice[] = [];
  readonly #name: string;
  readonly #delay: bigint;
  readonly #pieces: RelatedPiece[] = [];
  #words: number = 0;
  #latest: bigint = 0n;
  #wanted: bigint = 0n;
  #ended: { readonly error?: unknown } | undefined;
  #waiting: (() => void)[] = [];

  constructor(name: string, options: RelatedOptions) {
    this.feed = new BookFeed(options);
    this.#name = name;
    this.#delay = BigInt(options.delay);
  }

  /** Reads until the stream ends or `signal` aborts. A failure is met by `take`. */
  async fill(signal: AbortSignal): Promise<void> {
    signal.addEventListener("abort", () => this.#wake());
    try {
      for await (const step of this.feed.steps(signal)) {
        this.#keep(step);
        while (this.#isAhead() && !signal.aborted) await this.#change();
      }
      this.#ended = {};
    } catch (error) {
      this.#ended = { error };
    }
    this.#wake();
  }

  /**
   * Its records whose news has arrived by a time of the main book's. A replay waits for all of them. A market
   * takes those that are there, and any that come later are dated after this.
   */
  async take(time: bigint): Promise<RelatedPiece[]> {
    const seen = (this.#wanted = time - this.#delay);
    let words = 0;
    const taken: RelatedPiece[] = [];
    for (;;) {
      const later = this.#pieces.findIndex(({ records }) => unsignedAt(records, TS_RECV) > seen);
      for (const piece of this.#pieces.splice(0, later < 0 ? Infinity : later)) {
        taken.push(piece);
        this.#words -= piece.records.length;
        words += piece.records.length;
      }
      if (words > MAX_DUE_RECORDS * RECORD_WORDS) {
        throw new InputError(
          `Related book ${this.#name} has over 10 million records before the main book's next. Give it data that starts later.`,
        );
      }
      this.#wake();
      if (this.#ended || this.#latest > seen || isCurrent(time)) break;
      await this.#change();
    }
    if (this.#ended && "error" in this.#ended) throw this.#ended.error;
    this.feed.cutter.dateAfter(seen);
    return taken;
  }

  /** Forgets what it holds, and waits for a snapshot. */
  restart(cause: string): void {
    this.#pieces.length = this.#words = 0;
    for (const step of this.feed.interrupt(cause)) this.#keep(step);
  }

  #isAhead(): boolean {
    return isCurrent(this.#latest) ? this.#words > MAX_AHEAD_WORDS : this.#latest > this.#wanted;
  }

  #keep(step: BookStep): void {
    const sizeScale = this.feed.book?.sizeScale ?? 1;
    if ("records" in step) {
      this.#pieces.push({ name: this.#name, sizeScale, records: step.records.slice() });
      this.#words += step.records.length;
      this.#latest = lastTimeOf(step.records);
    } else if ("notice" in step) {
      // The main book's rows go on, with no value for the features on this one.
      const { kind, message } = step.notice;
      const said = kind === "gap" ? message.replace("There are no rows", "Its features are null") : message;
      this.notices.push({
        kind: kind === "retry" ? kind : "warning",
        message: `Related book ${this.#name}: ${said}`,
      });
      this.notices.splice(0, this.notices.length - 100);
    }
    this.#wake();
  }

  #change(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
