import { closeSync, futimesSync, openSync, readSync } from "node:fs";
import { crc32 } from "node:zlib";
import { SECTIONS } from "../../replay/guest/trace-layout.js";
import type { TraceSource } from "../../replay/runtime/play-traces.js";
import type { ReplayBatch, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import type { EntryWriter } from "../../storage/cache-entry.js";
import { BATCH_HEAD, batchFrom, packBatch, packSummary, summaryFrom } from "./row-entry.js";

/*
 * A replay's traces are too large to read twice, and most readers skip the events. So each part carries its own
 * checksum, which also covers the entry's name and the part's place in it:
 *
 *   a part         its length and its CRC-32, as uint32s, then its bytes
 *   the entry      the book's settings as JSON; for each batch its head, its ticks and its trace's sections;
 *                  an empty part; the summary as JSON
 */
const PART_HEAD_BYTES = 8;
const MAX_PART_BYTES = 1 << 22;

type BookSettings = Pick<TraceSource, "sizeScale" | "strict">;

const bytesOf = (values: ArrayBufferView): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

/** `crc32` forgets its start when it is given no bytes. */
const extend = (checksum: number, bytes: Uint8Array): number =>
  bytes.length > 0 ? crc32(bytes, checksum) : checksum;

export class TraceEntryWriter {
  readonly #entry: EntryWriter;
  readonly #name: string;
  #parts = 0;

  constructor(entry: EntryWriter, name: string, { sizeScale, strict }: BookSettings) {
    this.#entry = entry;
    this.#name = name;
    this.#put([Buffer.from(JSON.stringify({ sizeScale, strict }))]);
  }

  add(batch: ReplayBatch, sections: readonly Uint8Array[]): void {
    // The trace itself gives the rows' times and mids.
    const [head, , , ...ticks] = packBatch(batch).map(bytesOf);
    for (const pieces of [[head], ticks, ...sections.map((section) => [section])]) this.#put(pieces);
  }

  end(summary: ReplaySummary): void {
    this.#put([]);
    this.#put([packSummary(summary)]);
  }

  #put(pieces: readonly Uint8Array[]): void {
    const length = pieces.reduce((bytes, piece) => bytes + piece.length, 0);
    const checksum = pieces.reduce(extend, crc32(`${this.#name} ${this.#parts++}`));
    for (const piece of [Uint32Array.of(length, checksum), ...pieces]) this.#entry.append(piece);
  }
}

/** It stays readable even if it is evicted meanwhile. */
export class TraceEntryReader implements TraceSource {
  sizeScale = 1;
  strict: boolean | undefined;
  damaged = false;
  readonly #descriptor: number;
  readonly #name: string;
  readonly #partHead = new Uint32Array(2);
  readonly #scratch = Buffer.allocUnsafeSlow(MAX_PART_BYTES);
  #position = 0;
  #parts = 0;

  private constructor(descriptor: number, name: string) {
    this.#descriptor = descriptor;
    this.#name = name;
  }

  /** Undefined if it is absent, or damaged at its start. */
  static open(path: string, name: string): TraceEntryReader | undefined {
    let reader: TraceEntryReader | undefined;
    try {
      reader = new TraceEntryReader(openSync(path, "r"), name);
      futimesSync(reader.#descriptor, new Date(), new Date());
      return Object.assign(reader, JSON.parse(reader.#takeText()) as BookSettings);
    } catch {
      reader?.close();
      return undefined;
    }
  }

  next(sections: readonly Uint8Array[]): ReturnType<TraceSource["next"]> {
    try {
      const head = new Float64Array(BATCH_HEAD);
      if (this.#take(bytesOf(head)) === 0) return summaryFrom(this.#takeText());
      this.#take(this.#scratch);
      const [rows] = head;
      head[0] = 0;
      const { origin, ticks, reached, records } = batchFrom(head, new Float64Array(this.#scratch.buffer));
      const lengths = sections.map((section) => this.#take(section));
      for (let section = sections.length; section < SECTIONS; section++) this.#skip();
      return { origin, ticks, reached, records, rows, lengths };
    } catch {
      this.damaged = true;
      return undefined;
    }
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  /** Returns where the part's bytes begin. */
  #skip(): number {
    const read = readSync(this.#descriptor, this.#partHead, 0, PART_HEAD_BYTES, this.#position);
    if (read < PART_HEAD_BYTES) throw new RangeError("A trace ends early.");
    const start = this.#position + PART_HEAD_BYTES;
    this.#position = start + this.#partHead[0];
    this.#parts++;
    return start;
  }

  /** Returns the part's length. */
  #take(into: Uint8Array): number {
    const seed = crc32(`${this.#name} ${this.#parts}`);
    const start = this.#skip();
    const [length, checksum] = this.#partHead;
    const read = readSync(this.#descriptor, into, 0, length, start);
    if (read < length || extend(seed, into.subarray(0, length)) !== checksum)
      throw new RangeError("A trace is damaged.");
    return length;
  }

  #takeText(): string {
    return this.#scratch.toString("utf8", 0, this.#take(this.#scratch));
  }
}
