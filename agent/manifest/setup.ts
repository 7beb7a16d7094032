import { createHash } from "node:crypto";
import { isAbsolute } from "node:path";
import { pipeline } from "node:stream/promises";
import { contentOf } from "../../engine/data/with-data-file.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { VERSION } from "../../engine/installation.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import type { Setup } from "../ledger/runs.js";

export type HashedFile = Setup["data"][number];

/** Adds each local file's SHA-256. A remote one is known by its store's own fingerprint. */
export async function hashFiles(files: readonly DataFile[], signal?: AbortSignal): Promise<HashedFile[]> {
  const hashed: HashedFile[] = [];
  for (const file of files) {
    const { location, bytes, fingerprint } = file;
    const hash = isAbsolute(location) ? createHash("sha256") : undefined;
    if (hash) await pipeline(contentOf(file), hash, { signal });
    hashed.push({ location, bytes, fingerprint, sha256: hash?.digest("hex") });
  }
  return hashed;
}

export const contentIdOf = (file: HashedFile): string => file.sha256 ?? file.fingerprint;

export function setupOf(
  experiment: Experiment,
  data: readonly HashedFile[],
  related?: Setup["related_data"],
): Setup {
  const { node, v8 } = process.versions;
  const versions = { touchstone: VERSION, node, v8, platform: `${process.platform}-${process.arch}` };
  return {
    at: new Date().toISOString(),
    experiment,
    data,
    ...(related && { related_data: related }),
    versions,
  };
}
