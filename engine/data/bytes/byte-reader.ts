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

  /** Writes what has arrived, and waits only if that is nothing. 0 means the end. */
  async readSome(target: Uint8Array): Promise<number> {
    if (this.#ahead.length === 0) return this.#source.read(target);
    const count = this.#ahead.copy(target);
    this.#ahead = this.#ahead.subarray(count);
    return count;
  }

  /** The rest, as a source whose reads do not wait to be filled. */
  unbuffered(): ByteSource {
    return { read: (target) => this.readSome(target), close: () => this.close() };
  }

  close(): Promise<void> {
    return this.#source.close();
  }
}

/** Bytes that come in pieces of their own size. `close` must also end a wait for the next piece. */
export function sourceOf(pieces: AsyncIterable<Uint8Array>, close: () => Promise<void>): ByteSource {
  const iterator = pieces[Symbol.asyncIterator]();
  let pending: Uint8Array = new Uint8Array(0);
  return {
    async read(target) {
      while (pending.length === 0) {
        const next = await iterator.next();
        if (next.done) return 0;
        pending = next.value;
      }
      const count = Math.min(pending.length, target.length);
      target.set(pending.subarray(0, count));
      pending = pending.subarray(count);
      return count;
    },
    close,
  };
}

/** Each piece is the caller's to keep. */
export async function* piecesOf(source: ByteSource, bytes: number): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(bytes);
  for (let count; (count = await source.read(buffer)) > 0;) yield Buffer.from(buffer.subarray(0, count));
}
