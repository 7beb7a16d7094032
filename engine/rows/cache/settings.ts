import { join } from "node:path";
import { InputError } from "../../errors.js";
import type { TaskContext } from "../task-context.js";

const DEFAULT_MB = 2048;

/** Where columns are kept under a cache folder, and the cap that `TOUCHSTONE_CACHE_MB` sets. 0 turns it off. */
export function cacheSettings(cacheDirectory: string | undefined): TaskContext["cache"] {
  const text = process.env.TOUCHSTONE_CACHE_MB?.trim() || String(DEFAULT_MB);
  const megabytes = Number(text);
  if (!(megabytes >= 0)) {
    throw new InputError(`TOUCHSTONE_CACHE_MB is "${text}". Give a number of megabytes, or 0 for no cache.`);
  }
  if (cacheDirectory === undefined || megabytes === 0) return undefined;
  return { directory: join(cacheDirectory, "columns"), maxBytes: megabytes * 2 ** 20 };
}
