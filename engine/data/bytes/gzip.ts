import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { hasErrorCode, InputError, messageOf } from "../../errors.js";
import { type ByteSource, piecesOf, sourceOf } from "./byte-reader.js";

const PIECE_BYTES = 1 << 18;

export function gunzip(source: ByteSource, name: string): ByteSource {
  const stream = createGunzip({ chunkSize: PIECE_BYTES });
  // A failure anywhere in the pipeline also reaches the iteration below.
  pipeline(Readable.from(piecesOf(source, PIECE_BYTES), { highWaterMark: 1 }), stream, () => undefined);

  async function* inflated(): AsyncGenerator<Buffer> {
    try {
      yield* stream;
    } catch (error) {
      if (error instanceof InputError) throw error;
      const cause = hasErrorCode(error, "Z_BUF_ERROR")
        ? `is truncated: it ends at byte ${stream.bytesWritten}, inside its gzip data`
        : `has damaged gzip data after byte ${stream.bytesWritten} (${messageOf(error)})`;
      throw new InputError(`${name} ${cause}. Download or copy it again.`);
    }
  }

  return sourceOf(inflated(), () => {
    stream.destroy();
    return source.close();
  });
}
