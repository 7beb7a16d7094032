import { Readable } from "node:stream";
import { InputError } from "../../errors.js";
import { openByteStream } from "./byte-stream.js";
import type { LiveSource } from "./live-source.js";
import { unlessAborted } from "./waits.js";

/** How far one book of a shared stream may be read ahead of another. */
const MAX_LEAD_MB = 256;

interface Branch {
  readonly pieces: Uint8Array[];
  bytes: number;
}

/** Bytes that come once, such as standard input. Each of `books` readers opens it once, and gets them all. */
export function pipedSource(bytes: AsyncIterable<Uint8Array>, name: string, books: number = 1): LiveSource {
  const stream = bytes instanceof Readable ? bytes : Readable.from(bytes, { highWaterMark: 1 });
  const branches = new Set(Array.from({ length: books }, (): Branch => ({ pieces: [], bytes: 0 })));
  const unopened = [...branches];
  let iterator: AsyncIterator<Uint8Array> | undefined;
  let reading: Promise<boolean> | undefined;

  /** False at the end. */
  async function readPiece(): Promise<boolean> {
    const next = await (iterator ??= stream[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>).next();
    if (next.done) return false;
    for (const branch of branches) {
      branch.pieces.push(next.value);
      if ((branch.bytes += next.value.length) > MAX_LEAD_MB << 20 && branch.pieces.length > 1)
        throw new InputError(
          `A book has no record in ${MAX_LEAD_MB} MiB of ${name}. Give it a source of its own.`,
        );
    }
    reading = undefined;
    return true;
  }

  async function* piecesFor(branch: Branch, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    for (;;) {
      const piece = branch.pieces.shift();
      if (piece) {
        branch.bytes -= piece.length;
        yield piece;
      } else if (!(await unlessAborted((reading ??= readPiece()), signal))) return signal.throwIfAborted();
    }
  }

  return {
    name,
    reconnects: false,
    async *open(read, signal) {
      const branch = unopened.pop();
      if (!branch) throw new Error(`${name} has been opened too often.`);
      try {
        yield await openByteStream(piecesFor(branch, signal), name, read);
      } finally {
        branches.delete(branch);
        if (branches.size === 0) stream.destroy();
      }
    },
  };
}
