import { LEVEL_TYPES, MBO } from "../../records/databento-types.js";
import { INSTRUMENT, TWO_TO_32 } from "../../records/record.js";
import { carry, type Reading } from "../../records/record-source.js";

const BY_DETAIL = [...LEVEL_TYPES.keys(), MBO];

/** The most detailed record type seen for a book, and the one in use. */
interface BookTypes {
  best: number;
  used?: number;
}

/** In a file of mixed record types, each book is built from one: the most detailed that has been seen for it. */
export class MixedTypes {
  readonly #books: Map<number, BookTypes>;

  constructor(reading: Reading) {
    this.#books = carry(reading, "record types", () => new Map<number, BookTypes>());
  }

  /** Notes the record at `at`, and gives its book's types. */
  see(words: Int32Array, at: number, type: number): BookTypes {
    const publisher = LEVEL_TYPES.get(type)?.consolidated ? 0 : words[at] >>> 16;
    const key = publisher * TWO_TO_32 + (words[at + INSTRUMENT] >>> 0);
    let types = this.#books.get(key);
    if (!types) this.#books.set(key, (types = { best: type }));
    if (type !== types.best && BY_DETAIL.indexOf(type) > BY_DETAIL.indexOf(types.best)) types.best = type;
    return types;
  }
}
