import { BookDirectory, type BookEntry } from "../../engine/data/instruments/book-directory.js";
import { clearBefore, endOfRun } from "../../engine/data/instruments/select-book.js";
import { openRecords } from "../../engine/data/open-records.js";
import { mergeAnomalies } from "../../engine/data/records/anomalies.js";
import { unsignedAt } from "../../engine/data/records/int64.js";
import { RECORD_WORDS, TS_RECV } from "../../engine/data/records/record.js";
import { withDataFile } from "../../engine/data/with-data-file.js";
import { type Experiment, MAX_MEMBERS } from "../../engine/experiment/experiment.js";
import { CopyWriter } from "../../engine/rows/book-copy.js";
import type { BookRequest } from "../../engine/rows/row-request.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { noteStored } from "../../engine/storage/local/eviction.js";
import { toSeconds } from "../../engine/time/timestamp.js";
import type { Period } from "../statistics/row-chunks.js";
import { productOf } from "./products.js";

export type Instruments = NonNullable<Experiment["instruments"]>;

/** A book of one file, with the time from its first record to its last. */
export interface ListedBook extends Period {
  /** Its symbols, or else its instrument id. */
  readonly names: readonly string[];
  readonly id: number;
  readonly publisher: number;
  readonly records: number;
}

/** The name under `instruments:` that asks for a book: one of its own, or its product's. */
export function askedAs(
  instruments: Instruments,
  { names, id }: Pick<ListedBook, "names" | "id">,
): string | undefined {
  if (instruments === "all") return productOf(names[0]);
  return [...names, String(id), ...names.map(productOf)].find((name) => instruments.includes(name));
}

interface Tally {
  book: { -readonly [Key in keyof ListedBook]: ListedBook[Key] };
  rolls: number;
  copy?: CopyWriter;
}

/** Reads a file once. If it holds several books, the pool's are copied into the cache on the way. */
export function listBooks(
  { file, read }: BookRequest,
  instruments: Instruments,
  cache: TaskContext["cache"],
): Promise<ListedBook[]> {
  return withDataFile(file, read, async (path, options) => {
    const { reading, sizeScale, chunks } = await openRecords(path, options);
    const directory = new BookDirectory(reading);
    const tallies = new Map<BookEntry, Tally>();
    let copies = 0;

    function start(entry: BookEntry, from: number): Tally {
      const { symbol, instrument: id, publisher, day, wanted } = entry;
      const names = [...new Set([symbol ?? String(id), ...reading.symbols.of(id, day)])];
      const book = { names, id, publisher, records: 0, from, to: from };
      const isCopied = cache && wanted && symbol && askedAs(instruments, book) && copies++ < MAX_MEMBERS;
      const copy = isCopied
        ? new CopyWriter(cache.directory, file, { ...read, instrument: symbol }, cache.maxBytes / 2)
        : undefined;
      tallies.set(entry, { book, rolls: 0, copy });
      return tallies.get(entry) as Tally;
    }

    try {
      for await (const chunk of chunks) {
        const secondsAt = (at: number): number => toSeconds(unsignedAt(chunk, at + TS_RECV));
        const lastAt = new Map<Tally, number>();
        for (let at = 0, end; at < chunk.length; at = end) {
          const entry = directory.bookOf(chunk, at);
          const tally = tallies.get(entry) ?? start(entry, secondsAt(at));
          end = endOfRun(chunk, at, entry);
          if (tally.book.id !== entry.instrument) {
            tally.book.id = entry.instrument;
            tally.rolls++;
            tally.copy?.add(clearBefore(chunk, at));
          }
          tally.copy?.add(chunk.subarray(at, end));
          tally.book.records += (end - at) / RECORD_WORDS;
          lastAt.set(tally, end - RECORD_WORDS);
        }
        for (const [{ book }, at] of lastAt) book.to = Math.max(book.to, secondsAt(at));
      }
      // A reader may name a book only after its first records.
      for (const [{ symbol }, { book }] of tallies)
        if (symbol && !book.names.includes(symbol)) book.names = [symbol];
      const wanted = [...tallies].flatMap(([entry, tally]) => (entry.wanted ? [tally] : []));
      const commit = ({ book: { names }, rolls, copy }: Tally): number => {
        // A name that fits two books is an error, which reading the file itself then gives.
        if (!copy || wanted.filter(({ book }) => book.names.includes(names[0])).length > 1) return 0;
        const anomalies = mergeAnomalies(reading.anomalies, { instrument_id_change: rolls });
        return copy.commit({
          name: reading.name,
          symbols: names,
          sizeScale,
          anomalies,
          places: { ...reading.places },
        });
      };
      if (cache && tallies.size > 1) {
        const stored = wanted.reduce((bytes, tally) => bytes + commit(tally), 0);
        noteStored(cache.directory, stored, cache.maxBytes);
      }
      return [...tallies.values()].map(({ book }) => book);
    } finally {
      for (const { copy } of tallies.values()) copy?.abandon();
    }
  });
}
