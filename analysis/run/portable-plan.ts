import { basename, dirname } from "node:path";
import type { LazyDataFrame } from "nodejs-polars";
import { InputError } from "../../engine/errors.js";
import { pl } from "../../engine/data/table/polars.js";
import { scanPath } from "../../engine/rows/output/read-rows.js";

/*
 * A serialised Polars query holds the path that it scans, and each machine has its own path for its
 * copy of an object. So both paths are padded with slashes to one width, and swapped in the bytes.
 */
const PATH_BYTES = 900;

/** The same file, by a path that `planOn` can replace. */
export function paddedPath(path: string): string {
  const padding = PATH_BYTES - Buffer.byteLength(scanPath(path));
  if (padding < 0) throw new InputError(`${path} is too long. Set TOUCHSTONE_CACHE_DIR to a shorter path.`);
  return `${dirname(path)}${"/".repeat(padding + 1)}${basename(path)}`;
}

/** A query that was built on the padded path `standIn`, turned to the file at `path`. */
export function planOn(plan: Uint8Array, standIn: string, path: string): LazyDataFrame {
  const bytes = Buffer.from(plan);
  const [from, to] = [standIn, paddedPath(path)].map((each) => Buffer.from(scanPath(each)));
  if (!bytes.includes(from)) throw new InputError("A transform must build on the rows that it is given.");
  for (let at = bytes.indexOf(from); at >= 0; at = bytes.indexOf(from, at + 1)) to.copy(bytes, at);
  return pl.LazyDataFrame.deserialize(bytes, "bincode");
}
