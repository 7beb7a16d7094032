import { basename } from "node:path";
import { countAnomaly } from "../../records/anomalies.js";
import type { RecordChunk } from "../../records/record.js";
import type { Format, Reading } from "../../records/record-source.js";
import { openCsv, type OpeningLine, openingLines } from "../../table/csv.js";
import { RowReader } from "../../table/row-reader.js";
import { companionOf } from "./companion.js";
import { COLUMNS, MessageConverter } from "./messages.js";
import { countRows, OrderbookFile } from "./orderbook-file.js";

/** The column of the time if the cells are a message (1 after an index column), else undefined. */
function timeColumnOf({ cells }: OpeningLine): number | undefined {
  const fits = (first: number): boolean => {
    const [time, type, id, size, price, direction] = cells
      .slice(first)
      .map((cell) => cell.normalize("NFKC").trim());
    return (
      cells.length >= first + 6 &&
      cells.filter((cell) => cell.trim() !== "").length <= first + 7 &&
      [time, id, size, price].every((cell) => /^\D{0,2}\d[\d\s.,'’e+-]*\D?$/i.test(cell)) &&
      /^[1-7]([.,]0+)?$/.test(type) &&
      /^[-+−]?1([.,]0+)?$/.test(direction)
    );
  };
  return [0, 1].find(fits);
}

/** pandas names columns 0, 1, 2 and so on, and that header is no message. */
function isMostlyNumbers({ cells }: OpeningLine): boolean {
  return (
    cells.filter((cell) => /^\s*-?[\d.]+\s*$/.test(cell)).length >= 4 && !cells.join().includes("0,1,2,3,4,5")
  );
}

/** The orderbook file, if there is one with a row for each message. */
async function alignedBookFile({ path, anomalies }: Reading): Promise<string | undefined> {
  const companion = await companionOf(path);
  if (companion && (await countRows(companion)) === (await countRows(path))) return companion;
  countAnomaly(anomalies, companion ? "book_file_not_aligned" : "no_book_file");
  return undefined;
}

async function* readMessages(
  reading: Reading,
  start: OpeningLine,
  first: number,
  bookPath?: string,
): AsyncGenerator<RecordChunk> {
  const row = new RowReader(reading, openCsv(reading, start, [...(first > 0 ? ["index"] : []), ...COLUMNS]));
  const book = bookPath === undefined ? undefined : new OrderbookFile(bookPath);
  try {
    yield* row.records(new MessageConverter(reading, row, first, book));
  } finally {
    await book?.close();
  }
}

export const lobster: Format = {
  id: "lobster",
  async open(reading) {
    const lines = openingLines(reading);
    const message = lines.find((line) => timeColumnOf(line) !== undefined);
    if (!message) return undefined;
    // A damaged message above the first good one must be reported, and not passed over as a title.
    const damaged = lines.find(isMostlyNumbers);
    const start = damaged && damaged.number < message.number ? damaged : message;

    const ticker = /^(.+?)_\d{4}-\d\d-\d\d_/.exec(basename(reading.name))?.[1];
    if (ticker) reading.symbols.define(0, [ticker]);
    const bookPath = await alignedBookFile(reading);
    const description = `LOBSTER messages${bookPath ? `, with ${basename(bookPath)}` : ""}`;
    return { description, chunks: readMessages(reading, start, timeColumnOf(message) ?? 0, bookPath) };
  },
};
