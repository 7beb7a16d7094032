import { createRequire } from "node:module";
import type * as ZstdNapi from "zstd-napi";
import type Binding from "zstd-napi/binding.js";
import { ADD_ONS, requireAddOn } from "../../add-ons.js";
import type { ByteSource } from "./byte-reader.js";
import { ZstdInput } from "./zstd-input.js";
import { readWithZlib, zstdOfNode } from "./zstd-zlib.js";

/** libzstd's `ZSTD_c_compressionLevel` and `ZSTD_c_checksumFlag`. */
const [LEVEL, CHECKSUM] = [100, 201];

/** Undefined where Node has zstd itself. */
const addOn = (): typeof ZstdNapi | undefined =>
  ADD_ONS.zstd && (requireAddOn(ADD_ONS.zstd) as typeof ZstdNapi);

/** One frame, with a checksum. Frames may be joined into a file. */
export function compressFrame(bytes: Uint8Array, level: number = 3): Buffer {
  return (
    addOn()?.compress(bytes, { compressionLevel: level, checksumFlag: true }) ??
    zstdOfNode.zstdCompressSync(bytes, { params: { [LEVEL]: level, [CHECKSUM]: 1 } })
  );
}

/** Undoes `compressFrame`. For a file, use `unzstd`. */
export function decompressFrame(bytes: Uint8Array): Buffer {
  return addOn()?.decompress(bytes) ?? zstdOfNode.zstdDecompressSync(bytes);
}

/** Decodes every frame. A cut or damaged one is an `InputError`. */
export function unzstd(source: ByteSource, name: string): ByteSource {
  const input = new ZstdInput(source, name);
  return { read: addOn() ? readWithAddOn(input) : readWithZlib(input), close: () => source.close() };
}

/** Decodes straight into the caller's buffer, which is much faster than the library's stream. */
function readWithAddOn(input: ZstdInput): ByteSource["read"] {
  const { DCtx } = createRequire(import.meta.url)("zstd-napi/binding.js") as typeof Binding;
  const context = new DCtx();
  let insideFrame = false;

  function decode(target: Uint8Array): number {
    try {
      const [hint, produced, consumed] = context.decompressStream(target, input.pending);
      if (produced > 0 || consumed > 0) insideFrame = hint !== 0;
      input.take(consumed);
      return produced;
    } catch (error) {
      throw input.damaged(error);
    }
  }

  return async (target) => {
    for (;;) {
      const produced = decode(target);
      if (produced > 0) return produced;
      if (await input.refill()) continue;
      if (insideFrame) throw input.truncated();
      return 0;
    }
  };
}
