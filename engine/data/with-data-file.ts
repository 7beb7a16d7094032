import { createReadStream } from "node:fs";
import { join } from "node:path";
import type { DataFile } from "../storage/local/data-file.js";
import { findFile, isUrl, nameOf } from "../storage/list-files.js";
import { withCopies } from "../storage/remote.js";
import { changedError } from "../storage/s3/failure.js";
import { findZipMember, unzipMember } from "../storage/zip.js";
import type { ReadOptions } from "./records/record-source.js";
import { companionsBeside } from "./side-files.js";

/** A file of a book, as listed for an experiment. */
export interface BookFile extends DataFile {
  /** A cache folder that may have copies of its books, which give the same records sooner. */
  readonly copies?: string;
  readonly trades?: {
    readonly files: readonly DataFile[];
    /** UTC nanoseconds at which this file takes over from the one before it, and at which the next takes over. */
    readonly from?: string;
    readonly to?: string;
  };
}

type NamedFile = Pick<BookFile, "location"> & Partial<BookFile>;

/** In S3, only its ending tells an archive from a folder. */
function splitAtArchive(url: string): [archive: string, member: string] | undefined {
  const match = /^(.+?\.zip)\/(.+)$/i.exec(url);
  return match ? [match[1], match[2]] : undefined;
}

/** What else may be read for the sake of this file: its archive, and the file that is read along with it. */
export function companionLocations(location: string): string[] {
  return [
    ...companionsBeside(location),
    ...(isUrl(location) ? (splitAtArchive(location)?.slice(0, 1) ?? []) : []),
  ];
}

/** A companion changes what a file reads as, so it counts towards that file's fingerprint. */
export async function withCompanion(file: DataFile): Promise<DataFile> {
  return { ...file, fingerprint: jointFingerprint(await partsOf(file)) };
}

/** Lends `use` a data file on this machine, and the options to open it with. An object is fetched first. */
export function withDataFile<T>(
  file: NamedFile,
  options: ReadOptions,
  use: (path: string, options: ReadOptions) => Promise<T>,
): Promise<T> {
  const named = isUrl(file.location) ? { ...options, name: file.location } : options;
  const [from, to] = [file.trades?.from, file.trades?.to].map((time) => (time ? BigInt(time) : undefined));
  return withLocalPaths([file, ...(file.trades?.files ?? [])], ([path, ...paths]) =>
    use(path, paths.length > 0 ? { ...named, trades: { paths, from, to } } : named),
  );
}

/** What a local file holds, then its files of trades, for a hash of the content. */
export async function* contentOf({ location, trades }: NamedFile): AsyncGenerator<Buffer> {
  const member = await findZipMember(location);
  yield* member ? unzipMember(member, location) : createReadStream(location, { highWaterMark: 1 << 20 });
  for (const file of trades?.files ?? []) if (!isUrl(file.location)) yield* contentOf(file);
}

function withLocalPaths<T>(files: readonly NamedFile[], use: (paths: string[]) => Promise<T>): Promise<T> {
  if (files.length === 0) return use([]);
  return withLocalPath(files[0], (path) => withLocalPaths(files.slice(1), (paths) => use([path, ...paths])));
}

async function withLocalPath<T>(
  { location, fingerprint }: NamedFile,
  use: (path: string) => Promise<T>,
): Promise<T> {
  if (!isUrl(location)) return use(location);
  const own = await findFile(location);
  const [archive, member = ""] = own ? [] : (splitAtArchive(location) ?? []);
  const file = own ?? (archive === undefined ? undefined : await findFile(archive));
  const parts = own ? await partsOf(own) : file ? [file] : [];
  // A listed fingerprint goes on with those of a member and of any trades.
  const unchanged = fingerprint?.startsWith(jointFingerprint(parts)) ?? true;
  if (!file || !unchanged) throw changedError(location);
  return withCopies(parts, (folder) => use(join(folder, nameOf(file.location), member)));
}

async function partsOf(file: DataFile): Promise<DataFile[]> {
  for (const location of companionsBeside(file.location)) {
    const companion = await findFile(location);
    if (companion) return [file, companion];
  }
  return [file];
}

function jointFingerprint(parts: readonly DataFile[]): string {
  return parts.map(({ fingerprint }) => fingerprint).join("+");
}
