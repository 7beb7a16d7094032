import { InputError } from "../../errors.js";
import { countAnomaly } from "../records/anomalies.js";
import type { Int64 } from "../records/int64.js";
import {
  CODES,
  F_LAST,
  HALT,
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
import { bookKeyAt, sizeAt } from "../records/record-fields.js";
import { carry, type Reading } from "../records/record-source.js";
import { dayOfRecord } from "../records/symbols.js";
import type { TradeCursor } from "./trade-queue.js";

const MAX_WHOLE_SIZE = 0xfffffffe;

/** What a record's book is known by. Publisher 0 stands for any. */
interface Naming {
  readonly publisher: number;
  readonly instrument: number;
  readonly symbols: readonly string[];
}

function namingOf({ symbols }: Reading, chunk: RecordChunk, at: number): Naming {
  const instrument = chunk[at + INSTRUMENT] >>> 0;
  const names = symbols.of(instrument, dayOfRecord(chunk, at)).map((name) => name.toUpperCase());
  return { publisher: chunk[at + HEADER] >>> 16, instrument, symbols: names };
}

/** Where either has no symbol, only a vendor's ids can tell two books apart. */
function fits(a: Naming, b: Naming): boolean {
  const numbered = a.publisher !== 0 && b.publisher !== 0;
  if (numbered && a.publisher !== b.publisher) return false;
  if (a.symbols.length > 0 && b.symbols.length > 0) return a.symbols.some((one) => b.symbols.includes(one));
  return !numbered || a.instrument === b.instrument;
}

/** Gives the trades and halts of other files the ids of their books, and the books' unit of size. */
export class TradeWriter {
  /** How many trades have found their book. */
  written: number = 0;
  readonly #reading: Reading;
  readonly #sizeScale: number;
  readonly #builder: RecordBuilder;
  readonly #draft: RecordDraft = new RecordDraft();
  /** By `bookKeyAt`, the latest last. */
  readonly #books: Map<number, Naming>;
  /** For each file, the book that each of its ids has on a day. */
  readonly #found: Map<Reading, Map<string, number | undefined>> = new Map();
  /** Halts of books that have had no record yet. */
  #early: Naming[] = [];
  #latestBook: number = -1;

  constructor(reading: Reading, sizeScale: number) {
    this.#reading = reading;
    this.#sizeScale = sizeScale;
    this.#builder = new RecordBuilder(sizeScale);
    this.#books = carry(reading, "books for trades", () => new Map<number, Naming>());
  }

  /** Learns of the book that a record belongs to. If that is new and begins halted, this gives the record that says so. */
  see(chunk: RecordChunk, at: number, time: Int64): RecordChunk | undefined {
    const book = bookKeyAt(chunk, at);
    if (book === this.#latestBook) return undefined;
    this.#latestBook = book;
    if (this.#books.has(book)) return undefined;
    const naming = namingOf(this.#reading, chunk, at);
    this.#books.set(book, naming);
    this.#found.clear();
    return this.#early.some((halted) => fits(halted, naming)) ? this.#record(book, time, HALT) : undefined;
  }

  /** Passes over the cursor's record, which comes before its book's first. A halt is remembered. */
  skip({ reading, chunk, at, action }: TradeCursor): void {
    if (action === TRADE) return;
    const naming = namingOf(reading, chunk, at);
    this.#early = [
      ...this.#early.filter((halted) => !fits(halted, naming)),
      ...(action === HALT ? [naming] : []),
    ];
  }

  /** The cursor's record for its book, good until the next call. Undefined if none of the books is its own. */
  write(cursor: TradeCursor): RecordChunk | undefined {
    const { chunk, at, time, action, sizeScale } = cursor;
    const book = this.#bookOf(cursor);
    if (book === undefined) return void this.skip(cursor);
    if (action !== TRADE) return this.#record(book, time, action);
    const { anomalies } = this.#reading;
    const units = sizeAt(chunk, at, sizeScale);
    const exact = this.#sizeScale === sizeScale ? units : (units / sizeScale) * this.#sizeScale;
    const size = Math.min(Math.round(exact), this.#sizeScale === 1 ? MAX_WHOLE_SIZE : Infinity);
    if (Math.abs(size - exact) > 1e-12 * exact) countAnomaly(anomalies, "rounded_size");
    const side = chunk[at + CODES] >> 24;
    if (side === NO_SIDE) countAnomaly(anomalies, "inferred_trade_side");
    this.#draft.price.setWords(chunk[at + PRICE], chunk[at + PRICE + 1]);
    this.written++;
    return this.#record(book, time, TRADE, side, size);
  }

  #record(book: number, time: Int64, action: number, side: number = NO_SIDE, size: number = 0): RecordChunk {
    const draft = Object.assign(this.#draft, { action, side, size, flags: F_LAST });
    draft.publisher = Math.floor(book / TWO_TO_32);
    draft.instrument = book % TWO_TO_32;
    draft.tsRecv.copy(time);
    draft.tsEvent.copy(time);
    this.#builder.write(draft, action === TRADE && side === NO_SIDE ? KIND_INFER_SIDE : 0);
    return this.#builder.take();
  }

  #bookOf({ reading, chunk, at }: TradeCursor): number | undefined {
    const found = this.#found.get(reading) ?? new Map<string, number | undefined>();
    const key = `${bookKeyAt(chunk, at)} ${dayOfRecord(chunk, at)}`;
    if (found.has(key)) return found.get(key);
    const naming = namingOf(reading, chunk, at);
    const fitting = [...this.#books].filter(([, book]) => fits(naming, book));
    // One symbol can have had several ids, of which the latest counts.
    const [book, latest] = fitting.at(-1) ?? [];
    if (latest && !fitting.every(([, other]) => fits(other, latest))) {
      throw new InputError(
        `${reading.name} does not say which of the books in ${this.#reading.name} it belongs to. Give it a symbol column.`,
      );
    }
    this.#found.set(reading, found.set(key, book));
    return book;
  }
}
