import { TWO_TO_32 } from "./record.js";
import { type RecordBuilder, RecordDraft } from "./record-builder.js";
import { carry, type Reading } from "./record-source.js";
import { type TradingStatus, writeStatus } from "./trading-status.js";

interface Entry {
  status: TradingStatus;
  /** Whether the book has had a record. */
  active: boolean;
}

/**
 * Follows the status of every instrument that a feed reports on, and writes the changes of those that have
 * a book. The rest would otherwise count as books of the file.
 */
export class StatusBoard {
  readonly #reading: Reading;
  readonly #builder: RecordBuilder;
  /** By publisher × 2³² plus instrument id. */
  readonly #entries: Map<number, Entry>;
  readonly #draft: RecordDraft = new RecordDraft();
  #latest: number = -1;

  /** `key` is for `carry`. */
  constructor(reading: Reading, builder: RecordBuilder, key: string = "trading status") {
    this.#reading = reading;
    this.#builder = builder;
    this.#entries = carry(reading, key, () => new Map<number, Entry>());
  }

  /** Call it before a book's record is written, so that a halt from before its first one is not lost. */
  admit(draft: RecordDraft): void {
    const key = keyOf(draft);
    if (key === this.#latest) return;
    this.#latest = key;
    const entry = this.#entryOf(key);
    if (!entry.active && entry.status !== "resume") this.#write(draft, key, entry.status);
    entry.active = true;
  }

  /** The status of the draft's book, from the draft's time on. */
  report(draft: RecordDraft, status: TradingStatus, key: number = keyOf(draft)): void {
    const entry = this.#entryOf(key);
    // The auction that ends a halt is part of it.
    if (status === entry.status || (status === "closed" && entry.status === "halt")) return;
    entry.status = status;
    if (entry.active) this.#write(draft, key, status);
  }

  /** The whole venue has closed. */
  closeAll(draft: RecordDraft): void {
    for (const key of this.#entries.keys()) this.report(draft, "closed", key);
  }

  #entryOf(key: number): Entry {
    let entry = this.#entries.get(key);
    if (!entry) this.#entries.set(key, (entry = { status: "resume", active: false }));
    return entry;
  }

  #write(stamp: RecordDraft, key: number, status: TradingStatus): void {
    const draft = this.#draft;
    draft.stampAs(stamp);
    draft.publisher = Math.floor(key / TWO_TO_32);
    draft.instrument = key % TWO_TO_32;
    writeStatus(this.#reading, this.#builder, draft, status);
    this.#builder.endExtraGroup();
  }
}

function keyOf({ publisher, instrument }: RecordDraft): number {
  return publisher * TWO_TO_32 + (instrument >>> 0);
}
