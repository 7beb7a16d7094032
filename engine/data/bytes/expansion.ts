import { InputError } from "../../errors.js";
import type { ByteSource } from "./byte-reader.js";

/** Market data seldom packs better than 100 to 1. */
const MAX_RATIO = 500;
const FREE_BYTES = 64 << 20;

/** Refuses an archive that is far larger unpacked than any market data is. */
export function checkExpansion(name: string, packed: number, unpacked: number): void {
  if (unpacked <= FREE_BYTES + MAX_RATIO * packed) return;
  throw new InputError(
    `${name} unpacks to over ${MAX_RATIO} times its size, which is the limit. If it is market data, unpack it yourself.`,
  );
}

/** `packed` tells how many bytes have been read from disk so far. */
export function limitExpansion(source: ByteSource, name: string, packed: () => number): ByteSource {
  let unpacked = 0;
  return {
    async read(target) {
      const count = await source.read(target);
      checkExpansion(name, packed(), (unpacked += count));
      return count;
    },
    close: () => source.close(),
  };
}
