import { closeSync, existsSync, fdatasync, openSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { recordingBlock, recordingStart } from "../data/formats/recording/recording.js";
import { unsignedAt } from "../data/records/int64.js";
import {
  CLEAR,
  HEADER,
  INSTRUMENT,
  NONE,
  RECORD_WORDS,
  type RecordChunk,
  TS_RECV,
} from "../data/records/record.js";
import { CHUNK_RECORDS } from "../data/records/record-builder.js";
import { messageOf, WorkError } from "../errors.js";
import { draftPathFor } from "../storage/atomic-file.js";
import { beginsBook, markerRecord } from "./event-cutter.js";
import type { FeedBook } from "./receiver.js";
import { lastTimeOf } from "./sources/wall-clock.js";

const FLUSH_MS = 250;
const HOUR_NS = 3_600_000_000_000n;

/** Saves a stream's records in a file for each hour of their own time. */
export class StreamRecorder {
  readonly files: string[] = [];
  readonly #folder: string;
  readonly #book: FeedBook;
  readonly #buffer: RecordChunk = new Int32Array(CHUNK_RECORDS * RECORD_WORDS);
  readonly #timer: NodeJS.Timeout;
  #end: number = 0;
  #file: number | undefined;
  #hour: bigint = 0n;
  #latest: bigint = 0n;
  /** The first record. All are saved under its ids, since a roll of the symbol has already been made a clear. */
  #first: RecordChunk | undefined;
  #failure: WorkError | undefined;
  /** The folder holds an earlier session, whose book this one must not be taken to continue. */
  readonly #followsOthers: boolean;

  constructor(folder: string, book: FeedBook, followsOthers: boolean) {
    this.#folder = folder;
    this.#book = book;
    this.#followsOthers = followsOthers;
    this.#timer = setInterval(() => this.#flush(true), FLUSH_MS).unref();
  }

  /** Takes whole events. It throws if an earlier write has failed. */
  add(records: RecordChunk): void {
    const time = unsignedAt(records, TS_RECV);
    const begins = beginsBook(records, 0);
    // A file that began with a clear would stand alone, and the clock's rows just before it would be lost.
    if (!this.#first || (time / HOUR_NS > this.#hour && time > this.#latest && !begins)) {
      const isFirst = !this.#first;
      this.#first ??= records.slice(0, RECORD_WORDS);
      this.#attempt(() => this.#roll(time));
      if (isFirst && this.#followsOthers && !begins) this.#append(markerRecord(records, CLEAR, time));
    }
    this.#append(records);
    this.#latest = lastTimeOf(records);
    if (this.#failure) throw this.#failure;
  }

  /** `quietUntil` is the time of rows that were taken after the last record. A replay gets them from a record past it. */
  close(quietUntil?: bigint): void {
    clearInterval(this.#timer);
    if (this.#first && quietUntil !== undefined)
      this.#append(markerRecord(this.#first, NONE, quietUntil + 1n));
    this.#flush(false);
    if (this.#file !== undefined) closeSync(this.#file);
    if (this.#failure) throw this.#failure;
  }

  #append(records: RecordChunk): void {
    if (this.#end + records.length > this.#buffer.length) this.#flush(false);
    const [buffer, first = records] = [this.#buffer, this.#first];
    buffer.set(records, this.#end);
    for (const end = this.#end + records.length; this.#end < end; this.#end += RECORD_WORDS) {
      buffer[this.#end + HEADER] = (buffer[this.#end + HEADER] & 0xffff) | (first[HEADER] & ~0xffff);
      buffer[this.#end + INSTRUMENT] = first[INSTRUMENT];
    }
  }

  #roll(time: bigint): void {
    this.#flush(false);
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
    const { symbols, sizeScale } = this.#book;
    const stamp = new Date(Number(time / 1_000_000n)).toISOString().replace(/[-:]|\.\d+/g, "");
    const stem = join(this.#folder, `${(symbols.at(0) ?? "book").replace(/[^\w-]+/g, "_")}_${stamp}`);
    let path = `${stem}.rec`;
    for (let copy = 2; existsSync(path); copy++) path = `${stem}_${copy}.rec`;
    // It gets its name only once it can be opened.
    const draft = draftPathFor(path);
    const instrument_id = (this.#first?.[INSTRUMENT] ?? 0) >>> 0;
    const continues = this.files.length > 0;
    writeFileSync(
      draft,
      recordingStart({ instrument_id, symbols: [...symbols], size_scale: sizeScale, continues }),
    );
    renameSync(draft, path);
    this.#file = openSync(path, "a");
    this.#hour = time / HOUR_NS;
    this.files.push(path);
  }

  #flush(toDisk: boolean): void {
    const [file, records] = [this.#file, this.#buffer.subarray(0, this.#end)];
    this.#end = 0;
    if (file === undefined || records.length === 0) return;
    this.#attempt(() => writeFileSync(file, recordingBlock(records)));
    // Only against a loss of power. The file may be closed by the time that it runs.
    if (toDisk) fdatasync(file, () => undefined);
  }

  /** Nothing is written after a failure, which would bury a torn block in the middle of a file. */
  #attempt(write: () => void): void {
    try {
      if (!this.#failure) write();
    } catch (error) {
      this.#failure = new WorkError(
        `The recording in ${this.#folder} cannot be written (${messageOf(error)}). What it holds so far can be read.`,
      );
    }
  }
}
