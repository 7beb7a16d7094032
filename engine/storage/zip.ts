import { stat } from "node:fs/promises";
import { dirname, relative, sep } from "node:path";
import type { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import type { Entry, ZipFile } from "yauzl";
import { InputError, messageOf } from "../errors.js";

const MAX_MEMBERS = 100_000;
const STORED_OR_DEFLATED = [0, 8];

/** A file in a zip archive. Its path is the archive's, then its name, as though the archive were a folder. */
export interface ZipMember {
  readonly archive: string;
  /** With `/` between folders. */
  readonly name: string;
  readonly entry: Entry;
}

/** Each member of a large archive is looked up in turn, so the latest directory is kept. */
let latest: { readonly key: string; readonly members: ReadonlyMap<string, ZipMember> } | undefined;

export function isZip(head: Buffer): boolean {
  return ["PK\x03\x04", "PK\x05\x06"].includes(head.toString("latin1", 0, 4));
}

async function openZip(path: string): Promise<ZipFile> {
  const { default: yauzl } = await import("yauzl");
  return new Promise((resolve, reject) =>
    yauzl.open(path, { lazyEntries: true, autoClose: false }, (error, zip) =>
      error ? reject(error) : resolve(zip),
    ),
  );
}

function entriesOf(zip: ZipFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  return new Promise((resolve, reject) => {
    zip.on("error", reject).on("end", () => resolve(entries));
    zip.on("entry", (entry: Entry) => {
      if (entries.push(entry) > MAX_MEMBERS) reject(new Error(`it has over ${MAX_MEMBERS} members`));
      else zip.readEntry();
    });
    zip.readEntry();
  });
}

/** The files of an archive, by name. `label` is what messages call it. */
export async function zipMembers(archive: string, label = archive): Promise<ReadonlyMap<string, ZipMember>> {
  const { size, mtimeNs, ctimeNs } = await stat(archive, { bigint: true });
  const key = [archive, size, mtimeNs, ctimeNs].join("\n");
  if (latest?.key === key) return latest.members;
  let zip: ZipFile | undefined;
  try {
    const files = (await entriesOf((zip = await openZip(archive)))).filter(
      ({ fileName }) => !fileName.endsWith("/"),
    );
    if (files.reduce((sum, entry) => sum + entry.compressedSize, 0) > size)
      throw new Error("members overlap");
    const members = new Map(files.map((entry) => [entry.fileName, { archive, name: entry.fileName, entry }]));
    if (members.size < files.length) throw new Error("two members have one name");
    latest = { key, members };
    return members;
  } catch (error) {
    throw new InputError(
      `${label} is a truncated or damaged zip archive (${messageOf(error).split(".")[0]}). Download or copy it again.`,
    );
  } finally {
    zip?.close();
  }
}

/** The member that a path leads to through an archive, if there is one. */
export async function findZipMember(path: string): Promise<ZipMember | undefined> {
  for (let archive = dirname(path); archive !== dirname(archive); archive = dirname(archive)) {
    const found = await stat(archive).catch(() => undefined);
    if (!found) continue;
    if (!found.isFile()) return undefined;
    const members = await zipMembers(archive).catch(() => undefined);
    return members?.get(relative(archive, path).split(sep).join("/"));
  }
  return undefined;
}

/** A member's content, checked against its CRC at the end. Leaving the loop closes the archive. */
export async function* unzipMember({ archive, entry }: ZipMember, label: string): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new InputError(`${label} is encrypted. Unpack its archive first.`);
  if (!STORED_OR_DEFLATED.includes(entry.compressionMethod)) {
    throw new InputError(
      `${label} is packed by zip method ${entry.compressionMethod}, and only deflate is read. Unpack its archive first.`,
    );
  }
  const zip = await openZip(archive);
  try {
    const stream = await new Promise<Readable>((resolve, reject) =>
      zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened))),
    );
    let checksum = 0;
    for await (const piece of stream as AsyncIterable<Buffer>) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
    if (checksum !== entry.crc32) throw new Error("its checksum is wrong");
  } catch (error) {
    throw new InputError(`${label} has damaged zip data (${messageOf(error)}). Download or copy it again.`);
  } finally {
    zip.close();
  }
}
