import { open } from "node:fs/promises";
import { hasErrorCode, InputError, messageOf } from "../../errors.js";
import { ByteReader, type ByteSource } from "./byte-reader.js";
import { gunzip } from "./gzip.js";
import { unzstd } from "./zstd.js";

/** Told how many bytes of the file on disk have been read so far. */
export type OnBytes = (total: number) => void;

const ZSTD_MAGIC = 0xfd2fb528;
/** The low four bits are free. */
const SKIPPABLE_FRAME_MAGIC = 0x184d2a50;
/** A browser may gzip a download that was already compressed. */
const MAX_LAYERS = 2;

async function openFile(path: string, name: string, onBytes?: OnBytes): Promise<ByteSource> {
  function explain(error: unknown): never {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR"))
      throw new InputError(`${name} does not exist. Check the path.`);
    if (hasErrorCode(error, "EISDIR")) throw new InputError(`${name} is a folder. Name a data file in it.`);
    throw new InputError(`${name} cannot be read: ${messageOf(error)}.`);
  }
  const file = await open(path).catch(explain);
  let total = 0;
  return {
    async read(target) {
      const { bytesRead } = await file.read(target, 0, target.length, null).catch(explain);
      total += bytesRead;
      onBytes?.(total);
      return bytesRead;
    },
    close: () => file.close(),
  };
}

function decompressorFor(head: Buffer): typeof gunzip | undefined {
  if (head.length < 4) return undefined;
  if (head[0] === 0x1f && head[1] === 0x8b) return gunzip;
  const magic = head.readUInt32LE(0);
  // DBZ keeps its metadata in a skippable frame, so its format does its own decompression.
  const skippable = (magic & ~0xf) === SKIPPABLE_FRAME_MAGIC && head.toString("latin1", 8, 11) !== "DBZ";
  return magic === ZSTD_MAGIC || skippable ? unzstd : undefined;
}

/** A file's content, decompressed if its first bytes say that it is compressed. */
export async function openBytes(path: string, name: string, onBytes?: OnBytes): Promise<ByteReader> {
  let reader = new ByteReader(await openFile(path, name, onBytes));
  try {
    for (let layer = 0; layer < MAX_LAYERS; layer++) {
      const decompress = decompressorFor(await reader.peek(12));
      if (!decompress) break;
      reader = new ByteReader(decompress(reader, name));
    }
    return reader;
  } catch (error) {
    await reader.close();
    throw error;
  }
}
