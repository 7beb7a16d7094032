import { InputError, messageOf } from "../../errors.js";
import type { ByteSource } from "./byte-reader.js";

const INPUT_BYTES = 1 << 20;

/** Compressed bytes on their way to a decoder, with the position that an error names. */
export class ZstdInput {
  readonly #source: ByteSource;
  readonly #name: string;
  readonly #buffer = new Uint8Array(INPUT_BYTES);
  /** Read, and not yet taken. */
  pending = this.#buffer.subarray(0, 0);
  position = 0;

  constructor(source: ByteSource, name: string) {
    this.#source = source;
    this.#name = name;
  }

  /** Reads if nothing is pending, which overwrites what was taken. False at the end of the source. */
  async refill(): Promise<boolean> {
    if (this.pending.length === 0)
      this.pending = this.#buffer.subarray(0, await this.#source.read(this.#buffer));
    return this.pending.length > 0;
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
