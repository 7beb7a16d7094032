import type { BookStream } from "./records/book-stream.js";
import { BookDirectory } from "./instruments/book-directory.js";
import { selectBook } from "./instruments/select-book.js";
import type { OnBytes } from "./bytes/open-bytes.js";
import { unsignedAt } from "./records/int64.js";
import { type OpenRecords, openRecords } from "./open-records.js";
import { RECORD_WORDS, TS_RECV } from "./records/record.js";
import type { ReadOptions } from "./records/record-source.js";

export type { ReadOptions };

/**
 * Streams one book of a data file. Damage, or a choice of book that does not fit, is an `InputError`,
 * from this call or from the iteration. `onBytes` gets the running total read from disk.
 */
export async function openBook(
  path: string,
  options: ReadOptions = {},
  onBytes?: OnBytes,
): Promise<BookStream> {
  return chosenBook(await openRecords(path, options, onBytes));
}

/** The one book of open records that fits their options. */
export function chosenBook({ reading, sizeScale, chunks }: OpenRecords): BookStream {
  return {
    name: reading.name,
    sizeScale,
    chunks: selectBook(chunks, reading),
    anomalies: () => ({ ...reading.anomalies }),
    places: () => ({ ...reading.places }),
    strict: reading.options.strict,
  };
}

/**
 * Every symbol that the chosen book has at its first record, whichever of them chose it, with that one
 * first. A book with none goes by its instrument id. Empty if there are no records.
 */
export async function readBookNames(path: string, options: ReadOptions = {}): Promise<string[]> {
  const { reading, chunks } = await openRecords(path, options);
  for await (const chunk of selectBook(chunks, reading)) {
    const { symbol, instrument, day } = new BookDirectory(reading).bookOf(chunk, 0);
    return [...new Set([symbol ?? String(instrument), ...reading.symbols.of(instrument, day)])];
  }
  return [];
}

/** `ts_recv` in UTC nanoseconds: the first record's, and the latest of any. Both 0 if there is none. */
export interface TimeSpan {
  readonly first: bigint;
  readonly last: bigint;
}

/** Reads the whole file, since a header's dates are those of the request and not of the data. */
export async function readTimeSpan(path: string, options: ReadOptions = {}): Promise<TimeSpan> {
  let first: bigint | undefined;
  let last = 0n;
  for await (const chunk of (await openBook(path, options)).chunks) {
    first ??= unsignedAt(chunk, TS_RECV);
    const time = unsignedAt(chunk, latestTimeIn(chunk));
    if (time > last) last = time;
  }
  return { first: first ?? last, last };
}

/** The word offset of the chunk's latest `ts_recv`. */
function latestTimeIn(chunk: Int32Array): number {
  let latest = TS_RECV;
  for (let at = TS_RECV; at < chunk.length; at += RECORD_WORDS) {
    const ahead = chunk[at + 1] - chunk[latest + 1];
    if (ahead > 0 || (ahead === 0 && chunk[at] >>> 0 > chunk[latest] >>> 0)) latest = at;
  }
  return latest;
}
