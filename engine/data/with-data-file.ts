import { join } from "node:path";
import type { DataFile } from "../storage/local/data-file.js";
import { findFile, isUrl, nameOf } from "../storage/list-files.js";
import { withCopies } from "../storage/remote.js";
import { changedError } from "../storage/s3/failure.js";
import { orderbookNames } from "./formats/lobster/companion.js";
import type { ReadOptions } from "./records/record-source.js";

/** Where the file that is read along with this one may be, in order of preference. */
export function companionLocations(location: string): string[] {
  const name = nameOf(location);
  return orderbookNames(name).map((candidate) => location.slice(0, -name.length) + candidate);
}

/** A LOBSTER book file changes what its message file reads as, so it counts towards that file's fingerprint. */
export async function withCompanion(file: DataFile): Promise<DataFile> {
  return { ...file, fingerprint: jointFingerprint(await partsOf(file)) };
}

/** Lends `use` a data file on this machine, and the options to open it with. An object is fetched first. */
export async function withDataFile<T>(
  { location, fingerprint }: Pick<DataFile, "location"> & Partial<DataFile>,
  options: ReadOptions,
  use: (path: string, options: ReadOptions) => Promise<T>,
): Promise<T> {
  if (!isUrl(location)) return use(location, options);
  const file = await findFile(location);
  const parts = file ? await partsOf(file) : [];
  if (!file || (fingerprint && fingerprint !== jointFingerprint(parts))) throw changedError(location);
  return withCopies(parts, (folder) => use(join(folder, nameOf(location)), { ...options, name: location }));
}

async function partsOf(file: DataFile): Promise<DataFile[]> {
  for (const location of companionLocations(file.location)) {
    const companion = await findFile(location);
    if (companion) return [file, companion];
  }
  return [file];
}

function jointFingerprint(parts: readonly DataFile[]): string {
  return parts.map(({ fingerprint }) => fingerprint).join("+");
}
