import type { BigIntStats } from "node:fs";
import { stat } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { hasErrorCode, InputError, messageOf } from "../errors.js";
import type { DataFile } from "./local/data-file.js";
import { s3, transfers } from "./remote.js";
import { findZipMember, type ZipMember } from "./zip.js";

export function isUrl(location: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(location);
}

/** Makes a path absolute from `base`, expanding `~`. A URL is left as it is. */
export function resolveLocation(location: string, base: string = "."): string {
  return isUrl(location) ? location : resolve(base, location.replace(/^~(?=$|[/\\])/, homedir));
}

/** The file at this absolute location, or undefined if there is none. */
export async function findFile(location: string): Promise<DataFile | undefined> {
  if (isUrl(location)) return (await transfers()).find(location);
  const stats = await statIfPresent(location);
  if (!stats) return findMember(location);
  if (!stats.isFile()) return undefined;
  // The change time catches a rewrite that puts the modification time back, as `cp -p` does.
  return {
    location,
    bytes: Number(stats.size),
    fingerprint: `${stats.size}-${stats.mtimeNs}-${stats.ctimeNs}`,
  };
}

/** A member of a zip archive as a file. Its size is what it takes up in the archive. */
export function fileOfMember({ name, entry }: ZipMember, archive: DataFile): DataFile {
  const fingerprint = `${archive.fingerprint}-${entry.crc32}`;
  return { location: `${archive.location}/${name}`, bytes: entry.compressedSize, fingerprint };
}

async function findMember(location: string): Promise<DataFile | undefined> {
  const member = await findZipMember(location);
  const archive = member && (await findFile(member.archive));
  return archive && fileOfMember(member, archive);
}

/** The files that an absolute path, folder or glob stands for, by name. Folders and globs skip hidden files. */
export async function listFiles(pattern: string): Promise<DataFile[]> {
  const file = await findFile(pattern);
  if (file) return [file];
  if (isUrl(pattern)) return (await import("./s3/match-objects.js")).matchObjects(await s3(), pattern);

  // What exists is taken literally, so a folder may be called `data [2024]`.
  let folder = pattern;
  while (folder !== dirname(folder) && !(await statIfPresent(folder))?.isDirectory())
    folder = dirname(folder);
  const rest = relative(folder, pattern).split(sep).join("/") || "**";

  const { glob } = await import("tinyglobby");
  const names = await glob(rest, { cwd: folder, ignore: ["**/node_modules/**"] });
  if (names.length === 0 && sep === "/" && pattern.includes("\\"))
    return listFiles(resolve(pattern.replaceAll("\\", "/")));
  const files = await Promise.all(names.sort().map((name) => findFile(join(folder, name))));
  return files.filter((found) => found !== undefined);
}

/** The last part of a path or URL. */
export function nameOf(location: string): string {
  return basename(location);
}

async function statIfPresent(path: string): Promise<BigIntStats | undefined> {
  try {
    return await stat(path, { bigint: true });
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR", "ENAMETOOLONG")) return undefined;
    throw new InputError(`${path} cannot be read (${messageOf(error)}). Check the path and its permissions.`);
  }
}
