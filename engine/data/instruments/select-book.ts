import { InputError } from "../../errors.js";
import { NS_PER_DAY } from "../../time/timestamp.js";
import { countAnomaly } from "../records/anomalies.js";
import {
  CLEAR,
  CODES,
  HEADER,
  INSTRUMENT,
  KIND_CONTINUES,
  KIND_PLAIN,
  NO_SIDE,
  RECORD_WORDS,
  type RecordChunk,
  TS_RECV,
} from "../records/record.js";
import { splitChunk } from "../records/record-builder.js";
import type { Reading } from "../records/record-source.js";
import { BookDirectory, type BookEntry } from "./book-directory.js";

const MAX_LISTED = 20;
/** Once a choice is known to be needed, this many more records are read to list the books. */
const LISTING_RECORDS = 2_000_000;

/** The file has books, but not the one that was asked for. */
export class NoSuchBook extends InputError {}

/** A clear to apply just before the record at `at`, for a book whose instrument id has changed. */
export function clearBefore(chunk: RecordChunk, at: number): RecordChunk {
  const clear = chunk.slice(at, at + RECORD_WORDS);
  clear[HEADER] = (clear[HEADER] & ~0xff00) | ((KIND_PLAIN | KIND_CONTINUES) << 8);
  clear[CODES] = (CLEAR << 16) | (NO_SIDE << 24);
  return clear;
}

/** Where the records that certainly share the book of the one at `start` end. */
export function endOfRun(chunk: RecordChunk, start: number, book: BookEntry): number {
  const instrument = chunk[start + INSTRUMENT];
  // Only the high word of the time is compared, so the seconds around midnight go one record at a time.
  const firstHigh = (Math.floor((book.day * NS_PER_DAY) / 2 ** 32) + 1) | 0;
  const lastHigh = (Math.floor(((book.day + 1) * NS_PER_DAY) / 2 ** 32) - 1) | 0;
  const publisher = book.publisher;
  let at = start + RECORD_WORDS;
  for (; at < chunk.length; at += RECORD_WORDS) {
    const high = chunk[at + TS_RECV + 1];
    if (chunk[at + INSTRUMENT] !== instrument || chunk[at + HEADER] >>> 16 !== publisher) break;
    if (high < firstHigh || high > lastHigh) break;
  }
  return at;
}

/** Keeps the records of the one book that fits the options. A file of one book passes through uncopied. */
export async function* selectBook(
  chunks: AsyncIterable<RecordChunk>,
  reading: Reading,
): AsyncGenerator<RecordChunk> {
  const directory = new BookDirectory(reading);
  const fitting = new Set<BookEntry>();
  let instrument: number | undefined;
  let listed = 0;

  for await (const chunk of chunks) {
    let first = 0;
    let kept = 0;
    for (let at = 0, end; at < chunk.length; at = end) {
      const book = directory.bookOf(chunk, at);
      end = endOfRun(chunk, at, book);
      if (!book.wanted || fitting.add(book).size > 1) continue;
      if (instrument !== undefined && instrument !== book.instrument) {
        countAnomaly(reading.anomalies, "instrument_id_change");
        yield* splitChunk(chunk.subarray(first, kept));
        yield clearBefore(chunk, at);
        first = kept = at;
      }
      instrument = book.instrument;
      if (kept !== at) chunk.copyWithin(kept, at, end);
      kept += end - at;
    }
    if (fitting.size <= 1) yield* splitChunk(chunk.subarray(first, kept));
    else if ((listed += chunk.length / RECORD_WORDS) > LISTING_RECORDS)
      throw tooMany(reading, [...fitting], true);
  }
  if (fitting.size > 1) throw tooMany(reading, [...fitting], false);
  if (fitting.size === 0) requireEmpty(reading, directory.books);
}

function listOf(books: readonly BookEntry[]): string {
  const severalPublishers = books.some(({ publisher }) => publisher !== books[0].publisher);
  const labels = books.slice(0, MAX_LISTED).map(({ symbol, instrument, publisher }) => {
    const label = symbol === undefined ? `id ${instrument}` : `${symbol} [id ${instrument}]`;
    return severalPublishers ? `${label} from publisher ${publisher}` : label;
  });
  const more = books.length - labels.length;
  return labels.join(", ") + (more > 0 ? ` and ${more} more, which \`touchstone inspect\` lists` : "");
}

function tooMany({ name }: Reading, books: readonly BookEntry[], partial: boolean): InputError {
  const keys = (["instrument", "publisher"] as const).filter((key) =>
    books.some(
      (book) => book[key] !== books[0][key] || (key === "instrument" && book.symbol !== books[0].symbol),
    ),
  );
  const inYaml = keys.map((key) => `\`${key}:\``).join(" and ");
  const onCommandLine = keys.map((key) => `--${key}`).join(" and ");
  return new InputError(
    `${name} holds ${partial ? "at least " : ""}${books.length} books (${listOf(books)}). ` +
      `Choose one with ${inYaml} in an experiment, or ${onCommandLine} for \`book\`.`,
  );
}

/** For a file in which no book fits. A whole file with no records at all is a holiday, and no error. */
export function requireEmpty(reading: Reading, books: readonly BookEntry[]): void {
  if (books.length > 0) throw noneFits(reading, books);
  if (reading.otherRecords === 0) return countAnomaly(reading.anomalies, "no_records");
  throw new InputError(
    `${reading.name} holds ${reading.otherRecords} records, but none that describes a book. Check the schema of the download.`,
  );
}

function noneFits(reading: Reading, books: readonly BookEntry[]): InputError {
  const { instrument, publisher } = reading.options;
  const asked = [
    instrument === undefined ? "" : ` for instrument ${instrument}`,
    publisher === undefined ? "" : ` from publisher ${publisher}`,
  ].join("");
  const only = books.every((book) => book.publisher === books[0].publisher);
  const source = publisher !== undefined && only ? ` from publisher ${books[0].publisher}` : "";
  return new NoSuchBook(`${reading.name} has no book${asked}. It holds ${listOf(books)}${source}.`);
}
