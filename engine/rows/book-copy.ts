/*
 * A copy of one book of a file that holds several, so that a pool decodes the file once. It is two cache entries:
 *
 *   notes:    JSON
 *   records:  blocks, each a length and a zstd frame padded to 8 bytes; a length of 0 ends them
 */
import { join } from "node:path";
import { compressFrame, decompressFrame } from "../data/bytes/zstd.js";
import type { Anomalies, BookStream } from "../data/records/book-stream.js";
import { RECORD_WORDS, type RecordChunk } from "../data/records/record.js";
import type { ReadOptions } from "../data/records/record-source.js";
import type { BookFile } from "../data/with-data-file.js";
import { buildHash } from "../installation.js";
import { EntryReader, EntryWriter } from "../storage/cache-entry.js";
import { sha256 } from "../storage/local/hash.js";

const BLOCK_RECORDS = 2048;

/** What the reader of the whole file told of the book. */
export interface CopyNotes {
  readonly name: string;
  readonly symbols: readonly string[];
  readonly sizeScale: number;
  readonly anomalies: Anomalies;
  readonly places: Record<string, string>;
}

function entryOf(
  folder: string,
  file: BookFile,
  read: ReadOptions,
  part: string,
): [path: string, key: string] {
  const options = [read.instrument, read.publisher, read.columns, read.timezone, read.strict];
  const key = sha256(JSON.stringify([buildHash(), part, file.location, file.fingerprint, options]));
  return [join(folder, key), key];
}

export class CopyWriter {
  readonly #records: EntryWriter;
  readonly #notes: [path: string, key: string];
  readonly #block = new Int32Array(BLOCK_RECORDS * RECORD_WORDS);
  #words = 0;

  constructor(folder: string, file: BookFile, read: ReadOptions, maxBytes: number) {
    this.#records = new EntryWriter(...entryOf(folder, file, read, "records"), maxBytes);
    this.#notes = entryOf(folder, file, read, "notes");
  }

  add(records: RecordChunk): void {
    for (let from = 0; from < records.length;) {
      const piece = records.subarray(from, from + this.#block.length - this.#words);
      this.#block.set(piece, this.#words);
      from += piece.length;
      if ((this.#words += piece.length) === this.#block.length) this.#flush();
    }
  }

  /** Returns the bytes stored. */
  commit(notes: CopyNotes): number {
    if (this.#words > 0) this.#flush();
    this.#records.append(Float64Array.of(0));
    const entry = new EntryWriter(...this.#notes, Infinity);
    entry.append(Buffer.from(JSON.stringify(notes)));
    return this.#records.commit() + entry.commit();
  }

  abandon(): void {
    this.#records.abandon();
  }

  #flush(): void {
    const frame = compressFrame(new Uint8Array(this.#block.buffer, 0, 4 * this.#words), 1);
    for (const piece of [Float64Array.of(frame.length), frame, new Uint8Array(-frame.length & 7)])
      this.#records.append(piece);
    this.#words = 0;
  }
}

/** Undefined if this machine has no copy of the book. */
export function notesOfCopy(file: BookFile, read: ReadOptions): CopyNotes | undefined {
  const entry =
    file.copies === undefined ? undefined : EntryReader.open(...entryOf(file.copies, file, read, "notes"));
  try {
    return entry && (JSON.parse(entry.rest()) as CopyNotes);
  } finally {
    entry?.close();
  }
}

/** The same. The caller closes it. */
export function openCopy(file: BookFile, read: ReadOptions): (BookStream & { close(): void }) | undefined {
  const notes = notesOfCopy(file, read);
  const entry = notes && EntryReader.open(...entryOf(file.copies ?? "", file, read, "records"));
  if (!notes || !entry) return undefined;
  return {
    name: notes.name,
    sizeScale: notes.sizeScale,
    strict: read.strict,
    chunks: blocksIn(entry),
    anomalies: () => notes.anomalies,
    places: () => notes.places,
    close: () => entry.close(),
  };
}

async function* blocksIn(entry: EntryReader): AsyncGenerator<RecordChunk> {
  for (let [length] = entry.take(1); length > 0; [length] = entry.take(1)) {
    const { buffer } = entry.take(Math.ceil(length / 8));
    const bytes = new Uint8Array(decompressFrame(new Uint8Array(buffer, 0, length)));
    yield await Promise.resolve(new Int32Array(bytes.buffer));
  }
}
