import {
  closeSync,
  fstatSync,
  futimesSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeSync,
} from "node:fs";
import { dirname } from "node:path";
import { crc32 } from "node:zlib";
import { draftPathFor } from "./atomic-file.js";
import { makeDirectory } from "./local/make-directory.js";

/*
 * An entry is its bytes, then a CRC-32 of its name and those bytes. Calls are synchronous, because a
 * worker has one job and a trial reads dozens of small entries.
 */
const CHECKSUM_BYTES = 4;
const scratch = Buffer.allocUnsafeSlow(1 << 20);

const bytesOf = (values: ArrayBufferView): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

/** Reads an entry from start to end. It stays readable even if it is evicted meanwhile. */
export class EntryReader {
  readonly #descriptor: number;
  #position = 0;
  #values = new Float64Array(0);

  private constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  /** Checks the whole entry first, since rows cannot be taken back. Undefined if it is absent or damaged. */
  static open(path: string, key: string): EntryReader | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, "r");
      if (isWhole(descriptor, key)) {
        futimesSync(descriptor, new Date(), new Date());
        return new EntryReader(descriptor);
      }
    } catch {
      // An entry that cannot be read is a miss.
    }
    if (descriptor !== undefined) closeSync(descriptor);
    return undefined;
  }

  /** The next values, borrowed until the next call. */
  take(count: number): Float64Array {
    if (count > this.#values.length) this.#values = new Float64Array(count);
    const values = this.#values.subarray(0, count);
    const read = readSync(this.#descriptor, values, 0, values.byteLength, this.#position);
    if (read !== values.byteLength) throw new RangeError("A cache entry is shorter than its rows.");
    this.#position += read;
    return values;
  }

  /** All that is left, as text. */
  rest(): string {
    const text = Buffer.alloc(fstatSync(this.#descriptor).size - CHECKSUM_BYTES - this.#position);
    readSync(this.#descriptor, text, 0, text.length, this.#position);
    return text.toString();
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

function isWhole(descriptor: number, key: string): boolean {
  const length = fstatSync(descriptor).size - CHECKSUM_BYTES;
  let checksum = crc32(key);
  for (let position = 0; position < length;) {
    const read = readSync(descriptor, scratch, 0, Math.min(scratch.length, length - position), position);
    if (read === 0) return false;
    checksum = crc32(scratch.subarray(0, read), checksum);
    position += read;
  }
  return (
    length >= 0 &&
    readSync(descriptor, scratch, 0, CHECKSUM_BYTES, length) > 0 &&
    scratch.readUInt32LE() === checksum
  );
}

/** Writes an entry that appears only when committed. It gives up quietly: a cache must never fail a run. */
export class EntryWriter {
  readonly #path: string;
  readonly #draft: string;
  readonly #maxBytes: number;
  #descriptor: number | undefined;
  #checksum: number;
  #bytes = 0;

  constructor(path: string, key: string, maxBytes: number) {
    this.#path = path;
    this.#draft = draftPathFor(path);
    this.#maxBytes = maxBytes;
    this.#checksum = crc32(key);
    try {
      makeDirectory(dirname(path));
      this.#descriptor = openSync(this.#draft, "wx");
    } catch {
      this.#descriptor = undefined;
    }
  }

  append(values: ArrayBufferView): void {
    if (this.#descriptor === undefined || values.byteLength === 0) return;
    const bytes = bytesOf(values);
    this.#bytes += bytes.length;
    this.#checksum = crc32(bytes, this.#checksum);
    try {
      if (this.#bytes > this.#maxBytes || writeSync(this.#descriptor, bytes) < bytes.length) this.abandon();
    } catch {
      this.abandon();
    }
  }

  /** Returns the bytes stored. */
  commit(): number {
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32LE(this.#checksum);
    this.append(checksum);
    if (this.#descriptor === undefined) return 0;
    try {
      renameSync(this.#draft, this.#path);
      return this.#bytes;
    } catch {
      return 0;
    } finally {
      this.abandon();
    }
  }

  abandon(): void {
    if (this.#descriptor === undefined) return;
    closeSync(this.#descriptor);
    this.#descriptor = undefined;
    rmSync(this.#draft, { force: true });
  }
}
