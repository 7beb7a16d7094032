/** Bytes on demand, written into the caller's memory. */
export interface ByteSource {
  /** Writes some bytes at the start of `target`, and says how many. 0 means the end. */
  read(target: Uint8Array): Promise<number>;
  close(): Promise<void>;
}

/** A source that can be looked into before it is read, and that fills a buffer whole. */
export class ByteReader implements ByteSource {
  readonly #source: ByteSource;
  #ahead: Buffer = Buffer.alloc(0);

  constructor(source: ByteSource) {
    this.#source = source;
  }

  /** The next `length` bytes, or all that remain, left in place. */
  async peek(length: number): Promise<Buffer> {
    if (this.#ahead.length < length) {
      const longer = Buffer.alloc(length);
      this.#ahead = longer.subarray(0, await this.read(longer));
    }
    return this.#ahead.subarray(0, length);
  }

  /** The next `length` bytes, or all that remain. */
  async take(length: number): Promise<Buffer> {
    const bytes = await this.peek(length);
    this.#ahead = this.#ahead.subarray(bytes.length);
    return bytes;
  }

  /** Puts back bytes that were read too early. */
  unread(bytes: Uint8Array): void {
    this.#ahead = Buffer.concat([bytes, this.#ahead]);
  }

  /** Fills `target`, and falls short only at the end. */
  async read(target: Uint8Array): Promise<number> {
    let filled = this.#ahead.copy(target);
    this.#ahead = this.#ahead.subarray(filled);
    while (filled < target.length) {
      const count = await this.#source.read(target.subarray(filled));
      if (count === 0) break;
      filled += count;
    }
    return filled;
  }

  close(): Promise<void> {
    return this.#source.close();
  }
}
