import { pipeline } from "node:stream";
import zlib from "node:zlib";
import type { ByteSource } from "./byte-reader.js";
import { FrameEnd } from "./zstd-frame.js";
import type { ZstdInput } from "./zstd-input.js";

const OUTPUT_BYTES = 1 << 20;

/** What `node:zlib` has from Node 22.15. */
export const zstdOfNode = zlib as unknown as {
  zstdCompressSync(bytes: Uint8Array, options: { params: Record<number, number> }): Buffer;
  zstdDecompressSync(bytes: Uint8Array): Buffer;
  createZstdDecompress(options: { chunkSize: number }): zlib.Gunzip;
};

/**
 * On Node 22 and 24 a decoder stops without a word after its first frame, and takes a cut frame for a whole one.
 * So each frame gets its own, and its end is found here.
 */
async function* decodeFrames(input: ZstdInput): AsyncGenerator<Buffer, undefined> {
  let chunkSize = OUTPUT_BYTES;
  while (await input.refill()) {
    const start = input.position;
    const end = new FrameEnd();
    let failure: Error | undefined;
    const frame = async function* (): AsyncGenerator<Uint8Array> {
      while (!end.reached) {
        const more = await input.refill().catch((error: unknown) => void (failure = error as Error));
        if (!more) return void (failure ??= input.truncated());
        // A copy, since the decoder is still at work on it during the next read.
        yield input.take(end.scan(input.pending)).slice();
      }
    };
    const decoder = zstdOfNode.createZstdDecompress({ chunkSize });
    let produced = 0;
    try {
      for await (const chunk of pipeline(frame, decoder, () => undefined) as AsyncIterable<Buffer>) {
        produced += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw failure ?? input.damaged(error, start + decoder.bytesWritten);
    }
    if (failure) throw failure;
    // A file of small frames would otherwise allocate a megabyte for each.
    chunkSize = Math.min(OUTPUT_BYTES, 2 * produced + (1 << 16));
  }
}

export function readWithZlib(input: ZstdInput): ByteSource["read"] {
  const chunks = decodeFrames(input);
  let rest: Uint8Array = new Uint8Array(0);
  return async (target) => {
    if (rest.length === 0) rest = (await chunks.next()).value ?? rest;
    const count = Math.min(rest.length, target.length);
    target.set(rest.subarray(0, count));
    rest = rest.subarray(count);
    return count;
  };
}
