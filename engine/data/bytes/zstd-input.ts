import { InputError, messageOf } from "../../errors.js";
import type { ByteSource } from "./byte-reader.js";

const INPUT_BYTES = 1 << 20;

/** Compressed bytes on their way to a decoder, with the position that an error names. */
export class ZstdInput {
  readonly #source: ByteSource;
  readonly #name: string;
  #buffer = new Uint8Array(INPUT_BYTES);
  #spare = new Uint8Array(INPUT_BYTES);
  /** A read into `spare`, which goes on while `buffer` is decoded. */
  #ahead: Promise<number> | undefined;
  /** Read, and not yet taken. */
  pending = this.#buffer.subarray(0, 0);
  position = 0;

  constructor(source: ByteSource, name: string) {
    this.#source = source;
    this.#name = name;
  }

  /** Reads if nothing is pending, which overwrites what was taken. False at the end of the source. */
  async refill(): Promise<boolean> {
    if (this.pending.length > 0) return true;
    const count = await (this.#ahead ?? this.#source.read(this.#spare));
    [this.#buffer, this.#spare] = [this.#spare, this.#buffer];
    this.pending = this.#buffer.subarray(0, count);
    // A short read is of a stream, or of a file's end, and the next one might wait for long.
    this.#ahead = count === INPUT_BYTES ? this.#source.read(this.#spare) : undefined;
    // A failure is met by the next call.
    this.#ahead?.catch(() => undefined);
    return count > 0;
  }

  take(count: number): Uint8Array {
    const taken = this.pending.subarray(0, count);
    this.pending = this.pending.subarray(count);
    this.position += count;
    return taken;
  }

  damaged(error: unknown, after: number = this.position): InputError {
    return new InputError(
      `${this.#name} has damaged zstd data after byte ${after} (${messageOf(error)}). Download or copy it again.`,
    );
  }

  truncated(): InputError {
    return new InputError(
      `${this.#name} is truncated: it ends at byte ${this.position}, inside a zstd frame. Download or copy it again.`,
    );
  }
}
