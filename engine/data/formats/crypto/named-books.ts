import { InputError } from "../../../errors.js";
import { carry, type Reading } from "../../records/record-source.js";
import { detached } from "../../table/batch.js";

const MAX_SYMBOLS = 100_000;

export interface NamedBook<State> {
  readonly instrument: number;
  readonly symbol: string;
  readonly state: State;
}

/** Numbers the books of data that knows them by symbol, and keeps a reader's state for each along a chain of files. */
export class NamedBooks<State> {
  readonly #reading: Reading;
  readonly #books: Map<string, NamedBook<State>>;
  readonly #create: () => State;

  constructor(reading: Reading, format: string, create: () => State) {
    this.#reading = reading;
    this.#create = create;
    this.#books = carry(reading, `${format} books`, () => new Map<string, NamedBook<State>>());
    for (const book of this.#books.values()) this.#announce(book);
  }

  get all(): NamedBook<State>[] {
    return [...this.#books.values()];
  }

  /** An empty symbol is a book with no name. One symbol on two venues is two books. */
  of(symbol: string, venue: string = ""): NamedBook<State> {
    const spelt = venue === "" ? symbol : `${venue} ${symbol}`;
    const key = this.#books.has(spelt) ? spelt : spelt.normalize("NFKC").toUpperCase();
    const known = this.#books.get(key);
    if (known) return known;
    if (this.#books.size === MAX_SYMBOLS)
      throw new InputError(
        `${this.#reading.name} holds over ${MAX_SYMBOLS} symbols. Split it by instrument.`,
      );
    const book = { instrument: this.#books.size + 1, symbol: detached(symbol), state: this.#create() };
    this.#books.set(detached(key), book);
    this.#announce(book);
    return book;
  }

  #announce({ instrument, symbol }: NamedBook<State>): void {
    if (symbol !== "") this.#reading.symbols.define(instrument, [symbol]);
  }
}
