import { InputError } from "../../errors.js";
import { HEADER, INSTRUMENT, type RecordChunk } from "../records/record.js";
import type { Reading } from "../records/record-source.js";
import { dayOfRecord } from "../records/symbols.js";

/** The largest option feeds list about 1.6 million instruments. */
const MAX_BOOKS = 4_000_000;

/** One publisher's book for one instrument. Its id is the latest, since a symbol's id can change by day. */
export interface BookEntry {
  readonly publisher: number;
  instrument: number;
  symbol: string | undefined;
  /** The last UTC day on which it had a record. */
  day: number;
  /** Whether it fits the `instrument` and `publisher` options that day. */
  wanted: boolean;
}

/** Tells which book each record of a file belongs to. */
export class BookDirectory {
  /** In order of appearance. */
  readonly books: BookEntry[] = [];
  readonly #reading: Reading;
  readonly #bySymbol: Map<string, BookEntry[]> = new Map();
  /** By publisher, then by instrument id. */
  readonly #byId: (Map<number, BookEntry> | undefined)[] = [];

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  bookOf(chunk: RecordChunk, at: number): BookEntry {
    const publisher = chunk[at + HEADER] >>> 16;
    const instrument = chunk[at + INSTRUMENT] >>> 0;
    const day = dayOfRecord(chunk, at);
    const ids = (this.#byId[publisher] ??= new Map<number, BookEntry>());
    const previous = ids.get(instrument);
    if (previous?.day === day && previous.instrument === instrument) return previous;
    const book = this.#resolve(publisher, instrument, day, previous);
    ids.set(instrument, book);
    return book;
  }

  #resolve(publisher: number, instrument: number, day: number, previous?: BookEntry): BookEntry {
    const { options, symbols } = this.#reading;
    const names = symbols.of(instrument, day);
    const asked = options.instrument?.trim();
    const named = names.find((name) => name === asked);
    const symbol = named ?? names.at(0);
    const wanted =
      (asked === undefined || named !== undefined || asked === String(instrument)) &&
      (options.publisher === undefined || options.publisher === publisher);

    const key = `${publisher} ${symbol ?? `#${instrument}`}`;
    const namesakes = this.#bySymbol.get(key) ?? [];
    const sameId = previous?.instrument === instrument && (!symbol || !previous.symbol);
    // Two ids that share a symbol on one day are two books. A new id on a later day is a roll.
    let book = sameId
      ? previous
      : (namesakes.find((one) => one.instrument === instrument) ?? namesakes.find((one) => one.day < day));
    if (!book) {
      book = { publisher, instrument, symbol, day, wanted };
      if (this.books.push(book) > MAX_BOOKS) {
        throw new InputError(`${this.#reading.name} holds over ${MAX_BOOKS} books. Split it by instrument.`);
      }
    }
    if (!namesakes.includes(book)) namesakes.push(book);
    this.#bySymbol.set(key, namesakes);
    return Object.assign(book, { instrument, symbol: symbol ?? book.symbol, day, wanted });
  }
}
