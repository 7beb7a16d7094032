import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { hasErrorCode, InputError, messageOf } from "../errors.js";
import { findFile, isUrl, nameOf } from "./list-files.js";
import { makeDirectory } from "./local/make-directory.js";
import { s3, transfers } from "./remote.js";

/** Runs `use` with a path on this machine that holds the file at `location`. */
export async function withLocalFile<T>(location: string, use: (path: string) => Promise<T>): Promise<T> {
  if (!isUrl(location)) return use(location);
  const { folder, path } = await fetchFile(location);
  try {
    return await use(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** A local copy of an object, in a folder that the caller removes. */
export async function fetchFile(location: string): Promise<{ folder: string; path: string }> {
  const file = await findFile(location);
  if (!file) throw new InputError(`${location} does not exist. Check the URL.`);
  const folder = await (await transfers()).fetch([file]);
  return { folder, path: join(folder, nameOf(location)) };
}

export function joinLocation(folder: string, ...names: string[]): string {
  return isUrl(folder) ? [folder.replace(/\/+$/, ""), ...names].join("/") : join(folder, ...names);
}

/** A small file's content, or undefined if there is no such file. */
export async function readIfPresent(location: string): Promise<Buffer | undefined> {
  if (isUrl(location)) return (await s3()).read(location);
  try {
    return await readFile(location);
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw new InputError(
      `${location} cannot be read (${messageOf(error)}). Check the path and its permissions.`,
    );
  }
}

/** The names directly inside a folder, hidden ones too. */
export async function namesIn(folder: string): Promise<string[]> {
  if (isUrl(folder)) {
    const prefix = joinLocation(folder, "");
    const names = (await (await s3()).list(prefix)).map(({ location }) => location.slice(prefix.length));
    return names.filter((name) => !name.includes("/"));
  }
  try {
    return await readdir(folder);
  } catch (error) {
    if (hasErrorCode(error, "ENOENT")) return [];
    throw error;
  }
}

export function makeFolder(location: string): Promise<void> {
  try {
    // S3 has no folders.
    if (!isUrl(location)) makeDirectory(location);
    return Promise.resolve();
  } catch (error) {
    const message = `${location} cannot be made (${messageOf(error)}). Choose a folder that you can write to.`;
    return Promise.reject(new InputError(message));
  }
}

export async function removeFile(location: string): Promise<void> {
  return isUrl(location) ? (await transfers()).remove(location) : rm(location, { force: true });
}
