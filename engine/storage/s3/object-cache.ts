import { readdirSync, rmSync } from "node:fs";
import { link, mkdtemp, readdir, rm, stat, utimes } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { noteStored } from "../local/eviction.js";
import { hasErrorCode, InputError } from "../../errors.js";
import type { DataFile } from "../local/data-file.js";
import { sha256 } from "../local/hash.js";
import { machineCache } from "../local/machine-cache.js";
import { makeDirectory } from "../local/make-directory.js";

const DEFAULT_MB = 10_240;
/** Whether another host's process lives cannot be known, so its loans are left this long. */
const FOREIGN_LOAN_MS = 7 * 86_400_000;
const HOST = sha256(hostname()).slice(0, 8);
const OWN = `${HOST}-${process.pid}-`;

/**
 * Copies of objects, which all the processes on a machine share:
 *
 *     objects/<hash of URL and fingerprint>       capped; the least recently used go first
 *     loans/<host>-<pid>-<random>/<object name>   hard links, so that eviction takes nothing in use
 */
export class ObjectCache {
  readonly #objects = join(machineCache(), "objects");
  readonly #loans = join(machineCache(), "loans");
  readonly #maxBytes = capBytes();
  readonly #arriving = new Map<string, Promise<unknown>>();
  #swept?: Promise<unknown>;

  /** An empty folder, which the caller removes. Failing that, this process does at its exit, or a later one. */
  async lend(): Promise<string> {
    for (const folder of [this.#objects, this.#loans]) makeDirectory(folder, 0o700);
    if (!this.#swept) process.once("exit", () => this.#removeOwnLoans());
    await (this.#swept ??= this.#sweep());
    return mkdtemp(join(this.#loans, OWN));
  }

  /** Puts an object at `path`, in a lent folder. `download` is called only if the cache lacks it. */
  async place(file: DataFile, path: string, download: () => Promise<void>): Promise<void> {
    const entry = join(this.#objects, sha256(`${file.location}\n${file.fingerprint}`));
    // One object may not flush the whole cache.
    if (file.bytes > this.#maxBytes / 2) return download();
    while (this.#arriving.has(entry)) await Promise.allSettled([this.#arriving.get(entry)]);
    const placing = (async () => {
      if (await recall(entry, path, file.bytes)) return;
      await download();
      // Another process may have been first, or the file system may have no hard links.
      await Promise.allSettled([link(path, entry)]);
      noteStored(this.#objects, file.bytes, this.#maxBytes);
    })().finally(() => this.#arriving.delete(entry));
    this.#arriving.set(entry, placing);
    return placing;
  }

  #removeOwnLoans(): void {
    try {
      for (const name of readdirSync(this.#loans)) {
        if (name.startsWith(OWN)) rmSync(join(this.#loans, name), { recursive: true, force: true });
      }
    } catch {
      // The cache may have been deleted.
    }
  }

  async #sweep(): Promise<unknown> {
    const removals = (await readdir(this.#loans)).map(async (name) => {
      const [host, pid] = name.split("-");
      const path = join(this.#loans, name);
      const isLeft =
        host === HOST ? !isAlive(Number(pid)) : Date.now() - (await stat(path)).mtimeMs > FOREIGN_LOAN_MS;
      if (isLeft) await rm(path, { recursive: true, force: true });
    });
    return Promise.allSettled(removals);
  }
}

async function recall(entry: string, path: string, bytes: number): Promise<boolean> {
  try {
    await link(entry, path);
  } catch {
    return false;
  }
  // A power cut can leave an entry short.
  const isWhole = (await stat(path)).size === bytes;
  if (isWhole) await utimes(path, new Date(), new Date());
  else await Promise.all([entry, path].map((each) => rm(each, { force: true })));
  return isWhole;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasErrorCode(error, "ESRCH");
  }
}

function capBytes(): number {
  const text = process.env.TOUCHSTONE_S3_CACHE_MB?.trim() || String(DEFAULT_MB);
  if (Number(text) >= 0) return Number(text) * 2 ** 20;
  throw new InputError(`TOUCHSTONE_S3_CACHE_MB is "${text}". Give a number of megabytes, or 0 for no cache.`);
}
