import { countAnomaly } from "../../records/anomalies.js";
import type { Anomalies } from "../../records/book-stream.js";
import type { LevelWriter } from "../../records/level-writer.js";
import { ASK, BID, KIND_STATE_ONLY } from "../../records/record.js";
import { EarlyUpdates } from "./early-updates.js";
import { type PriceLevel, type Levels, PublishedSide } from "./published-side.js";

/** How many updates are kept for a snapshot that is on its way. */
const MAX_WAITING = 4096;

export interface DepthSnapshot extends Levels {
  /** The last update id that it includes. */
  readonly id: number;
}

export interface DepthUpdate extends DepthSnapshot {
  /** The id that the update before it must have. */
  readonly follows: number;
}

export interface Quote {
  readonly id: number;
  readonly bid: PriceLevel;
  readonly ask: PriceLevel;
}

/** Where one file's records and anomalies go. */
export interface DepthOutput {
  readonly writer: LevelWriter;
  readonly anomalies: Anomalies;
}

/** Joins one book's snapshots to its numbered updates, and voids the book where an update is missing. */
export class DepthStream {
  readonly #bids: PublishedSide = new PublishedSide(BID);
  readonly #asks: PublishedSide = new PublishedSide(ASK);
  /** The update id that the book stands at. Undefined while there is no book. */
  #bookId: number | undefined;
  /** Of the latest update, used or not, with the exchange's time. */
  #latest: { readonly id: number; readonly time: number } | undefined;
  #quote: Quote | undefined;
  /** Unbroken, and only while there is no book. */
  #waiting: DepthUpdate[] = [];
  readonly #early: EarlyUpdates = new EarlyUpdates();

  get bookId(): number | undefined {
    return this.#bookId;
  }

  snapshot(snapshot: DepthSnapshot, output: DepthOutput): void {
    if (this.#bookId !== undefined) {
      if (snapshot.id > this.#bookId) this.restate(snapshot, output, KIND_STATE_ONLY);
      return;
    }
    const later = this.#waiting.filter(({ id }) => id > snapshot.id);
    if (later.length > 0 && later[0].follows > snapshot.id)
      return countAnomaly(output.anomalies, "stale_snapshot");
    this.#bids.load(snapshot.bids);
    this.#asks.load(snapshot.asks);
    for (const { bids, asks, id } of later) {
      this.#bids.update(bids, id);
      this.#asks.update(asks, id);
    }
    this.#bookId = later.at(-1)?.id ?? snapshot.id;
    // Updates that a snapshot has passed are not missed.
    if (snapshot.id > (this.#latest?.id ?? 0)) this.#latest = undefined;
    this.#waiting = [];
    this.#early.end(output.writer.draft.tsRecv);
    this.#writeSnapshot(output);
  }

  /** Moves the book on to a later picture of it, with no clear. */
  restate(snapshot: DepthSnapshot, output: DepthOutput, kind: number = 0): void {
    if (this.#bookId === undefined) return this.snapshot(snapshot, output);
    if (snapshot.id < this.#bookId) return;
    this.#bookId = snapshot.id;
    this.#bids.restate(snapshot.bids, snapshot.id, output.writer, kind);
    this.#asks.restate(snapshot.asks, snapshot.id, output.writer, kind);
  }

  update(update: DepthUpdate, output: DepthOutput): void {
    const { writer, anomalies } = output;
    const time = writer.draft.tsEvent.toNumber();
    const latest = this.#latest;
    // An old id at a new time is no repeat: the exchange has begun to count again.
    if (latest && update.id <= latest.id && time <= latest.time)
      return countAnomaly(anomalies, "repeated_update");
    this.#latest = { id: update.id, time };
    const broken = latest !== undefined && update.follows !== latest.id;
    if (broken) {
      countAnomaly(anomalies, "sequence_gap");
      this.#waiting = [];
    }

    if (this.#bookId !== undefined) {
      const fromNewerSnapshot = this.#bookId > (latest?.id ?? -Infinity);
      if (update.follows > this.#bookId || (broken && !fromNewerSnapshot)) {
        if (!broken) countAnomaly(anomalies, "stale_snapshot");
        this.#dropBook();
        writer.clear();
      } else if (broken) this.#writeSnapshot(output);
    }
    if (this.#bookId === undefined) return this.#wait(update, output);
    if (update.id <= this.#bookId) return;
    this.#bookId = update.id;
    this.#bids.update(update.bids, update.id, writer);
    this.#asks.update(update.asks, update.id, writer);
  }

  /** Quotes come at once and depth in batches, so a quote that is ahead moves the top of the book. */
  quote(quote: Quote, { writer }: DepthOutput): void {
    if (this.#quote && quote.id < this.#quote.id) return;
    this.#quote = quote;
    if (this.#bookId === undefined || quote.id <= this.#bookId) return;
    this.#bids.quote(quote.bid, quote.id, writer);
    this.#asks.quote(quote.ask, quote.id, writer);
  }

  /** For an exchange whose snapshot is a message of the stream: the next update follows this id. */
  continueFrom(id: number, { writer }: DepthOutput): void {
    this.#latest = { id, time: writer.draft.tsEvent.toNumber() };
  }

  /** Forgets the book and the ids, so that the next snapshot starts afresh. It writes nothing. */
  restart(): void {
    this.#dropBook();
    this.#latest = undefined;
    this.#waiting = [];
  }

  #dropBook(): void {
    this.#bookId = this.#quote = undefined;
  }

  #wait(update: DepthUpdate, { writer, anomalies }: DepthOutput): void {
    this.#early.count(anomalies, writer.draft.tsRecv);
    if (this.#waiting.push(update) === 2 * MAX_WAITING) this.#waiting.splice(0, MAX_WAITING);
  }

  #writeSnapshot(output: DepthOutput): void {
    output.writer.clear();
    this.#bids.writeSnapshot(output.writer);
    this.#asks.writeSnapshot(output.writer);
    if (this.#quote) this.quote(this.#quote, output);
  }
}
