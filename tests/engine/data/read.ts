import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { BookSide } from "../../../engine/replay/book/book-side.js";
import { openKernel } from "../../../engine/replay/book/load-kernel.js";
import { OrderBook } from "../../../engine/replay/book/order-book.js";
import { openBook, type ReadOptions } from "../../../engine/data/open-book.js";
import { InputError } from "../../../engine/errors.js";
import { scratchFolder } from "../../support/folders.js";
import type { PlainRecord } from "../replay/book/reference-book.js";
import { UNDEFINED_PRICE } from "./dbn-writer.js";

const folder = scratchFolder();
let files = 0;

/** The default name has a date, for the formats that need one, and no extension. */
export function saved(content: string | Uint8Array, name = `${files++} 2024-03-15`) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export async function readAll(path: string, options?: ReadOptions) {
  const stream = await openBook(path, options);
  const records: PlainRecord[] = [];
  for await (const chunk of stream.chunks) {
    for (let at = 0; at < chunk.byteLength; at += 56) {
      const bytes = Buffer.from(chunk.buffer, chunk.byteOffset + at, 56);
      const [action, side] = bytes.toString("latin1", 38, 40);
      const price = bytes.readBigInt64LE(24);
      records.push({
        ...{ time: bytes.readBigUInt64LE(40), action, side, price: price === UNDEFINED_PRICE ? null : price },
        size: stream.sizeScale === 1 ? bytes.readUInt32LE(32) : bytes.readDoubleLE(48) / stream.sizeScale,
        ...{ id: bytes.readBigUInt64LE(16), flags: bytes[36] },
      });
    }
  }
  return { records, anomalies: stream.anomalies() };
}

/** Each record as "action side price size". */
export const brief = (records: PlainRecord[]) =>
  records.map(
    ({ action, side, price, size }) =>
      `${action} ${side} ${price === null ? "-" : Number(price) / 1e9} ${size}`,
  );

/** What `look` sees of the book after each input record. */
export async function afterEach<T>(path: string, look: (book: OrderBook) => T, options?: ReadOptions) {
  const stream = await openBook(path, options);
  const book = new OrderBook(openKernel(), stream.sizeScale);
  const seen: T[] = [];
  for await (const chunk of stream.chunks) {
    for (let at = 0; at < chunk.length; at += 14) {
      book.apply(chunk, at, 0);
      if ((chunk[at] & 0x100) === 0) seen.push(look(book));
    }
  }
  return { seen, book, anomalies: { ...stream.anomalies(), ...book.anomalies() } };
}

/** The book as a row of a LOBSTER orderbook file. */
export const lobsterRow = (depth: number) => (book: OrderBook) => {
  const cells = (side: BookSide, level: number, empty: number) =>
    level < side.levels ? [Math.round(side.price(level) * 1e4), side.size(level)] : [empty, 0];
  return [...Array(depth).keys()]
    .flatMap((level) => [cells(book.asks, level, 9999999999), cells(book.bids, level, -9999999999)])
    .join();
};

/** The message of the `InputError` that reading gives. It must name the file. */
export async function refusal(content: string | Uint8Array, options?: ReadOptions) {
  const path = saved(content);
  const error: unknown = await readAll(path, options).catch((thrown: unknown) => thrown);
  if (error instanceof InputError && error.message.startsWith(path)) return error.message.slice(path.length);
  throw new Error("Expected an InputError that names the file.", { cause: error });
}
