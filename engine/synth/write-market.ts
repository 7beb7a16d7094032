import { open, readdir } from "node:fs/promises";
import { resolve } from "node:path";
import { compressFrame } from "../data/bytes/zstd.js";
import { RECORD_WORDS } from "../data/records/record.js";
import { InputError } from "../errors.js";
import { publishFile } from "../storage/atomic-file.js";
import { dbnHeader } from "./dbn-header.js";
import { dateOf } from "./instrument.js";
import {
  bookName,
  booksOf,
  type MarketOptions,
  type MarketSettings,
  marketSettings,
} from "./market-options.js";
import { bookStream } from "./market-stream.js";

export interface WriteMarketOptions extends MarketOptions {
  /** Made if missing. Generated days that it already holds for the same dates are replaced. */
  readonly directory: string;
  /** Called as each day's file is finished, with the totals so far. */
  readonly onDay?: (days: number, records: number) => void;
}

export interface WrittenMarket {
  /** Absolute paths, a file for each book of each day, in order. */
  readonly files: readonly string[];
  readonly records: number;
}

const MARKET_FILE = /^synth-[\d-]{10}(\.\w+)?\.mbo\.dbn\.zst$/;

const marketFileName = ({ tie }: MarketSettings, day: number): string =>
  `synth-${dateOf(day)}${tie ? `.${bookName(tie)}` : ""}.mbo.dbn.zst`;

/** Writes a synthetic market as Databento MBO files. The same options give the same records. */
export async function writeMarket(options: WriteMarketOptions): Promise<WrittenMarket> {
  const books = booksOf(marketSettings(options));
  const [{ days }] = books;
  const names = Array.from({ length: days }, (_, day) => books.map((book) => marketFileName(book, day)));
  const own = new Set(names.flat());
  const present = await readdir(options.directory).catch((): string[] => []);
  const other = present.find((name) => MARKET_FILE.test(name) && !own.has(name));
  if (other) {
    const kind = present.includes(marketFileName(books[0], days))
      ? "a longer market, whose later days"
      : "a market of other books, which";
    throw new InputError(
      `${options.directory} holds ${kind} would mix with this one. ` +
        "Delete its synth-*.mbo.dbn.zst files, or choose another folder.",
    );
  }
  const files: string[] = [];
  let records = 0;
  for (let day = 0; day < days; day++) {
    for (const [index, book] of books.entries()) {
      const path = resolve(options.directory, names[day][index]);
      records += await publishFile(path, (draft) => writeDay(draft, book, day));
      files.push(path);
    }
    options.onDay?.(day + 1, records);
  }
  return { files, records };
}

/** Like Databento's own files, it has the metadata alone in the first zstd frame. */
async function writeDay(path: string, settings: MarketSettings, day: number): Promise<number> {
  const { chunks } = bookStream(settings, day);
  const file = await open(path, "w");
  try {
    let records = 0;
    await file.appendFile(compressFrame(dbnHeader(settings, day), 1));
    for await (const chunk of chunks) {
      const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      await file.appendFile(compressFrame(bytes, 1));
      records += chunk.length / RECORD_WORDS;
    }
    return records;
  } finally {
    await file.close();
  }
}
