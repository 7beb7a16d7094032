import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CLEAR, CODES, RECORD_WORDS, type RecordChunk } from "../data/records/record.js";
import { MAX_STEP_WORDS } from "./event-cutter.js";

/** About 9.6 million records. */
const MAX_BYTES = 512 << 20;

/**
 * The records that a worker has been through, kept on disk so that another can be brought to the same state.
 * Once it is full, or the disk is, it is of no use until the book is next cleared.
 */
export class Journal {
  isWhole: boolean = true;
  readonly #file: number;
  readonly #buffer: RecordChunk = new Int32Array(MAX_STEP_WORDS);
  #buffered: number = 0;
  /** In words, of the pieces on disk. Each ends where a step did. */
  #lengths: number[] = [];
  #bytes: number = 0;

  constructor() {
    const folder = mkdtempSync(join(tmpdir(), "touchstone-"));
    this.#file = openSync(join(folder, "journal"), "w+");
    // With no name it goes when this process does, however that ends.
    rmSync(folder, { recursive: true, force: true });
  }

  append(records: RecordChunk): void {
    if (this.#buffered + records.length > MAX_STEP_WORDS / 4) this.#spill();
    let from = 0;
    if (!this.isWhole) {
      while (from < records.length && ((records[from + CODES] >> 16) & 0xff) !== CLEAR) from += RECORD_WORDS;
      this.isWhole = from < records.length;
    }
    this.#buffer.set(records.subarray(from), this.#buffered);
    this.#buffered += records.length - from;
  }

  /** Each piece is borrowed. */
  *pieces(): Generator<RecordChunk> {
    const piece = new Int32Array(MAX_STEP_WORDS);
    let position = 0;
    for (const words of this.#lengths) {
      position += readSync(this.#file, piece, 0, 4 * words, position);
      yield piece.subarray(0, words);
    }
    if (this.#buffered > 0) yield this.#buffer.subarray(0, this.#buffered);
  }

  close(): void {
    closeSync(this.#file);
  }

  #spill(): void {
    const words = this.#buffered;
    this.#buffered = 0;
    if (words === 0) return;
    if (this.#bytes + 4 * words <= MAX_BYTES && this.#write(words)) {
      this.#lengths.push(words);
      this.#bytes += 4 * words;
    } else [this.isWhole, this.#lengths, this.#bytes] = [false, [], 0];
  }

  #write(words: number): boolean {
    try {
      return writeSync(this.#file, this.#buffer, 0, 4 * words, this.#bytes) === 4 * words;
    } catch {
      return false;
    }
  }
}
