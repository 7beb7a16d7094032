import { rm } from "node:fs/promises";
import { join } from "node:path";
import pLimit from "p-limit";
import { InputError } from "../../engine/errors.js";
import type { RowFormat, RowSchema } from "../../engine/rows/output/row-schema.js";
import { RowWriter } from "../../engine/rows/output/row-writer.js";
import { fetchFile, withLocalFile } from "../../engine/storage/files.js";
import { isUrl } from "../../engine/storage/list-files.js";
import { s3 } from "../../engine/storage/remote.js";
import { paddedPath } from "../run/portable-plan.js";

const DOWNLOADS_AT_ONCE = 8;

/** Where on this machine a run's files of rows can be scanned. Those in S3 are fetched only on need. */
export class RowFiles {
  /** For a run in S3, a local file with its columns and no rows, on which queries are built. */
  readonly standIn?: string;
  readonly #copies = new Map<string, { readonly folder: string; readonly path: string }>();

  private constructor(standIn?: string) {
    this.standIn = standIn;
  }

  static async open(folder: string, format: RowFormat, schema: RowSchema): Promise<RowFiles> {
    if (!isUrl(folder)) return new RowFiles();
    const path = join(await (await s3()).fetch([]), `rows.${format}`);
    await new RowWriter(path, format, schema).end();
    return new RowFiles(paddedPath(path));
  }

  pathOf(location: string): string {
    const path = isUrl(location) ? this.#copies.get(location)?.path : location;
    if (path) return path;
    throw new InputError(
      `${location} is in S3, and a lazy frame needs it here. Call \`await analysis.download()\` first, or take a subsample.`,
    );
  }

  withOne<T>(location: string, use: (path: string) => Promise<T>): Promise<T> {
    return withLocalFile(this.#copies.get(location)?.path ?? location, use);
  }

  /** Makes `pathOf` work for these until the process ends. */
  async download(locations: readonly string[]): Promise<void> {
    const limit = pLimit(DOWNLOADS_AT_ONCE);
    const missing = locations.filter((location) => isUrl(location) && !this.#copies.has(location));
    const results = await Promise.allSettled(
      missing.map((location) => limit(async () => this.#copies.set(location, await fetchFile(location)))),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  /** Lends `use` the paths of all of these at once, and keeps no copy that it had to fetch. */
  async withAll<T>(locations: readonly string[], use: (paths: string[]) => Promise<T>): Promise<T> {
    const paths = locations.map((location) => this.#copies.get(location)?.path ?? location);
    const lent = new RowFiles();
    try {
      await lent.download(paths);
      return await use(paths.map((path) => lent.pathOf(path)));
    } finally {
      for (const { folder } of lent.#copies.values()) await rm(folder, { recursive: true, force: true });
    }
  }
}
