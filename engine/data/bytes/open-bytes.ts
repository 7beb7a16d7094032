import { open } from "node:fs/promises";
import { hasErrorCode, InputError, messageOf } from "../../errors.js";
import { findZipMember, unzipMember, type ZipMember } from "../../storage/zip.js";
import { ByteReader, type ByteSource, sourceOf } from "./byte-reader.js";
import { bunzip2 } from "./bzip2.js";
import { limitExpansion } from "./expansion.js";
import { gunzip } from "./gzip.js";
import { unzstd } from "./zstd.js";

/** Told how many bytes of the file on disk have been read so far. */
export type OnBytes = (total: number) => void;

/** How much of a file decides its format. */
export const HEAD_BYTES = 1 << 16;

const ZSTD_MAGIC = 0xfd2fb528;
/** The low four bits are free. */
const SKIPPABLE_FRAME_MAGIC = 0x184d2a50;
/** The block size, then the mark of a block or of the end. */
const BZIP2_START = /^425a683[1-9](314159265359|177245385090)/;
/** A browser may gzip a download that was already compressed. */
const MAX_LAYERS = 2;

async function openFile(path: string, name: string, onBytes: OnBytes): Promise<ByteSource> {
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
      onBytes((total += bytesRead));
      return bytesRead;
    },
    close: () => file.close(),
  };
}

function openMember(member: ZipMember, name: string, onBytes: OnBytes): ByteSource {
  const { compressedSize, uncompressedSize } = member.entry;
  async function* counted(): AsyncGenerator<Buffer> {
    let total = 0;
    for await (const piece of unzipMember(member, name)) {
      total += piece.length;
      onBytes(Math.round((compressedSize * total) / uncompressedSize));
      yield piece;
    }
  }
  const pieces = counted();
  return sourceOf(pieces, async () => void (await pieces.return(undefined)));
}

function decompressorFor(head: Buffer): typeof gunzip | undefined {
  if (head.length < 4) return undefined;
  if (head[0] === 0x1f && head[1] === 0x8b) return gunzip;
  if (BZIP2_START.test(head.toString("hex"))) return bunzip2;
  const magic = head.readUInt32LE(0);
  // DBZ keeps its metadata in a skippable frame, so its format does its own decompression.
  const skippable = (magic & ~0xf) === SKIPPABLE_FRAME_MAGIC && head.toString("latin1", 8, 11) !== "DBZ";
  return magic === ZSTD_MAGIC || skippable ? unzstd : undefined;
}

/** A source's content, decompressed if its first bytes say that it is compressed. */
export async function decompressed(source: ByteSource, name: string): Promise<ByteReader> {
  let reader = new ByteReader(source);
  try {
    for (let layer = 0; layer < MAX_LAYERS; layer++) {
      const decompress = decompressorFor(await reader.peek(12));
      if (!decompress) break;
      reader = new ByteReader(decompress(reader.unbuffered(), name));
    }
    return reader;
  } catch (error) {
    await reader.close();
    throw error;
  }
}

/** The content of a file, or of a member of a zip archive, decompressed. */
export async function openBytes(path: string, name: string, onBytes?: OnBytes): Promise<ByteReader> {
  let packed = 0;
  const count: OnBytes = (total) => {
    packed = total;
    onBytes?.(total);
  };
  const member = await findZipMember(path);
  if (!member) return decompressed(await openFile(path, name, count), name);
  const content = await decompressed(openMember(member, name, count), name);
  return new ByteReader(limitExpansion(content.unbuffered(), name, () => packed));
}
