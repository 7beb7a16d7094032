import { addAbortSignal, Readable } from "node:stream";
import { openByteStream } from "./byte-stream.js";
import type { LiveSource } from "./live-source.js";

/** Bytes that come once, such as standard input. */
export function pipedSource(bytes: AsyncIterable<Uint8Array>, name: string): LiveSource {
  return {
    name,
    reconnects: false,
    async *open(read, signal) {
      const stream = bytes instanceof Readable ? bytes : Readable.from(bytes, { highWaterMark: 1 });
      // Whoever reads the stream meets its errors.
      stream.on("error", () => undefined);
      yield await openByteStream(addAbortSignal(signal, stream), name, read);
    },
  };
}
