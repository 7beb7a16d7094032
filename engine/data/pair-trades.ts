import { InputError } from "../errors.js";
import { isUrl } from "../storage/list-files.js";
import type { DataFile } from "../storage/local/data-file.js";
import { isCalledTrades, tradesCsv } from "./formats/crypto/trades-csv.js";
import { openRecords } from "./open-records.js";
import { unsignedAt } from "./records/int64.js";
import { INSTRUMENT, TS_RECV } from "./records/record.js";
import type { ReadOptions } from "./records/record-source.js";
import { dayOfRecord } from "./records/symbols.js";
import { besideOptions } from "./trades/beside.js";
import { type BookFile, withDataFile } from "./with-data-file.js";

/** A file's first record tells when it starts, and which files it is one of a series with. */
interface Opening {
  readonly file: DataFile;
  readonly isTrades: boolean;
  readonly start?: bigint;
  readonly series: string;
}

/** Opening every file would be slow, and in S3 would download it. */
function mayHoldTrades({ location }: DataFile): boolean {
  if (isCalledTrades(location) || besideOptions(location).beside) return true;
  return !isUrl(location) && /\.(csv|tsv|txt)(\.\w+)?$/i.test(location);
}

/** Damage is left for the real reading to report. */
async function openingOf(file: DataFile, read: ReadOptions, onlyTrades: boolean): Promise<Opening> {
  const asSideFile = besideOptions(file.location, read.columns);
  let isTrades = asSideFile.beside ?? false;
  try {
    return await withDataFile(file, { ...read, ...asSideFile }, async (path, options) => {
      const { format, chunks, reading } = await openRecords(path, options);
      isTrades ||= format === tradesCsv.id;
      if (onlyTrades && !isTrades) await reading.input.close();
      else {
        for await (const chunk of chunks) {
          const symbol = reading.symbols.of(chunk[INSTRUMENT] >>> 0, dayOfRecord(chunk, 0)).at(0) ?? "";
          const pattern = isTrades ? file.location.replace(/\d+/g, "") : "";
          return { file, isTrades, start: unsignedAt(chunk, TS_RECV), series: `${symbol} ${pattern}` };
        }
      }
      return { file, isTrades, series: "" };
    });
  } catch (error) {
    // A damaged file of trades would otherwise never be read again.
    if (!(error instanceof InputError) || isTrades) throw error;
    return { file, isTrades, series: "" };
  }
}

function startsOf(series: string, openings: readonly Opening[]): bigint[] {
  const starts = openings.flatMap((one) =>
    one.series === series && one.start !== undefined ? [one.start] : [],
  );
  return starts.sort((a, b) => Number(a - b));
}

/** Takes the files of trades out of a list, and gives each to the books' files whose time it may reach into. */
export async function pairTrades(files: readonly DataFile[], read: ReadOptions): Promise<BookFile[]> {
  const trades: Opening[] = [];
  for (const file of files.filter(mayHoldTrades)) {
    const opening = await openingOf(file, read, true);
    if (opening.isTrades) trades.push(opening);
  }
  if (trades.length === 0) return [...files];
  const books: Opening[] = [];
  for (const file of files)
    if (!trades.some((one) => one.file === file)) books.push(await openingOf(file, read, false));
  if (books.length === 0) {
    throw new InputError(
      `${trades[0].file.location} holds only trades or statuses. Add the file of its book to \`data_paths\`, and the two are merged.`,
    );
  }

  const ends = trades.map(({ start = 0n, series }) => startsOf(series, trades).find((next) => next > start));
  return books.map(({ file, start, series }) => {
    if (start === undefined) return file;
    const starts = startsOf(series, books);
    const to = starts.find((next) => next > start);
    const isFirst = start === starts[0];
    const own = trades
      .filter((one) => one.start !== undefined && (to === undefined || one.start < to))
      .filter((one) => isFirst || (ends[trades.indexOf(one)] ?? start + 1n) > start)
      .map((one) => one.file);
    if (own.length === 0) return file;
    const fingerprint = [file.fingerprint, ...own.map((one) => one.fingerprint), to ?? ""].join("+");
    return {
      ...file,
      fingerprint,
      trades: { files: own, from: isFirst ? undefined : String(start), to: to?.toString() },
    };
  });
}
