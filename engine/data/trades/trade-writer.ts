import { InputError } from "../../errors.js";
import { countAnomaly } from "../records/anomalies.js";
import { LEVEL_SIZE_SCALE } from "../records/level-writer.js";
import {
  CODES,
  F_LAST,
  HEADER,
  INSTRUMENT,
  KIND_INFER_SIDE,
  NO_SIDE,
  PRICE,
  type RecordChunk,
  TRADE,
  TWO_TO_32,
} from "../records/record.js";
import { RecordBuilder, RecordDraft } from "../records/record-builder.js";
import { sizeAt } from "../records/record-fields.js";
import { carry, type Reading } from "../records/record-source.js";
import { dayOfRecord } from "../records/symbols.js";
import type { TradeCursor } from "./trade-queue.js";

const MAX_WHOLE_SIZE = 0xfffffffe;

/** Gives trades the ids of their books, and the books' unit of size. */
export class TradeWriter {
  /** How many trades have found their book. */
  written: number = 0;
  readonly #reading: Reading;
  readonly #sizeScale: number;
  readonly #builder: RecordBuilder;
  readonly #draft: RecordDraft = new RecordDraft();
  /** By symbol, or "" for none: the publisher × 2³² plus the instrument id. */
  readonly #books: Map<string, number>;
  #latestBook: number = -1;

  constructor(reading: Reading, sizeScale: number) {
    this.#reading = reading;
    this.#sizeScale = sizeScale;
    this.#builder = new RecordBuilder(sizeScale);
    this.#books = carry(reading, "books for trades", () => new Map<string, number>());
  }

  /** Learns of the book that a record belongs to. */
  see(chunk: RecordChunk, at: number): void {
    const instrument = chunk[at + INSTRUMENT] >>> 0;
    const book = (chunk[at + HEADER] >>> 16) * TWO_TO_32 + instrument;
    if (book === this.#latestBook) return;
    this.#latestBook = book;
    const names = this.#reading.symbols.of(instrument, dayOfRecord(chunk, at));
    for (const name of names.length > 0 ? names : [""]) this.#books.set(name.toUpperCase(), book);
  }

  /** The cursor's trade as a record, good until the next call. Undefined if none of the books is its own. */
  write({ reading, chunk, at, time }: TradeCursor): RecordChunk | undefined {
    const book = this.#bookOf(reading.symbols.of(chunk[at + INSTRUMENT], 0).at(0), reading.name);
    if (book === undefined) return undefined;
    const draft = this.#draft;
    const { anomalies } = this.#reading;
    draft.publisher = Math.floor(book / TWO_TO_32);
    draft.instrument = book % TWO_TO_32;
    draft.tsRecv.copy(time);
    draft.tsEvent.copy(time);
    draft.price.setWords(chunk[at + PRICE], chunk[at + PRICE + 1]);
    const units = sizeAt(chunk, at, LEVEL_SIZE_SCALE);
    const size = this.#sizeScale === LEVEL_SIZE_SCALE ? units : (units / LEVEL_SIZE_SCALE) * this.#sizeScale;
    draft.size = Math.min(Math.round(size), this.#sizeScale === 1 ? MAX_WHOLE_SIZE : Infinity);
    if (Math.abs(draft.size - size) > 1e-12 * size) countAnomaly(anomalies, "rounded_size");
    draft.action = TRADE;
    draft.side = chunk[at + CODES] >> 24;
    draft.flags = F_LAST;
    if (draft.side === NO_SIDE) countAnomaly(anomalies, "inferred_trade_side");
    this.#builder.write(draft, draft.side === NO_SIDE ? KIND_INFER_SIDE : 0);
    this.written++;
    return this.#builder.take();
  }

  #bookOf(symbol: string | undefined, file: string): number | undefined {
    if (symbol !== undefined) return this.#books.get(symbol.toUpperCase()) ?? this.#books.get("");
    if (new Set(this.#books.values()).size === 1) return this.#latestBook;
    throw new InputError(
      `${file} names no symbol, and ${this.#reading.name} holds several books. Give its trades a symbol column.`,
    );
  }
}
