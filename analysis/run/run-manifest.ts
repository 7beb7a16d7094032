import type { Anomalies } from "../../engine/data/records/book-stream.js";
import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import type { RowFormat } from "../../engine/rows/output/row-schema.js";
import type { Params } from "../../engine/replay/runtime/feature-module.js";
import { joinLocation, readIfPresent } from "../../engine/storage/files.js";
import { refuseNewerFormat } from "../../engine/stored-format.js";

export const MANIFEST_FILE = "manifest.json";
export const METRICS_FILE = "metrics.json";
export const RUN_MANIFEST_VERSION = 1;

/** What a run's folder holds, and what made it. The same inputs give the same manifest. */
export interface RunManifest {
  readonly kind: "touchstone-run";
  readonly version: typeof RUN_MANIFEST_VERSION;
  readonly touchstone_version: string;
  /** Whether every file and every feature succeeded. */
  readonly complete: boolean;
  readonly experiment: Omit<Experiment, "research" | "evidence">;
  readonly format: RowFormat;
  readonly features: readonly ManifestFeature[];
  readonly targets: readonly { readonly column: string; readonly horizon_s: number }[];
  /** The columns of a saved model's forecasts, which follow the features. */
  readonly forecasts?: readonly string[];
  /** Inputs that lack the chosen book. */
  readonly passed_over?: readonly string[];
  /** In the order of their data's time; files that failed come last. */
  readonly files: readonly ManifestFile[];
}

export interface ManifestFeature {
  readonly column: string;
  readonly id: string;
  readonly params: Params;
  /** The related book that it watches. */
  readonly on?: string;
  readonly source_hash: string;
}

export interface ManifestFile {
  readonly input: string;
  /** In a pool, where an input is listed once for each member that it holds. */
  readonly symbol?: string;
  /** The input whose book it carries on. What is odd in a chain is listed with the file that starts a job. */
  readonly continues?: string;
  /** Relative to the manifest. Null if the file failed. */
  readonly output: string | null;
  readonly records: number;
  readonly rows: number;
  /** The times of the first record and the last complete event, in ISO 8601 with nanoseconds. */
  readonly first: string | null;
  readonly last: string | null;
  readonly anomalies: Anomalies;
  readonly warnings: readonly string[];
  /** Why the file failed, or which features did. */
  readonly errors: readonly string[];
}

/** The manifest in a folder, if it has one. Any other file by that name is refused. */
export async function readRunManifest(folder: string): Promise<RunManifest | undefined> {
  const location = joinLocation(folder, MANIFEST_FILE);
  const bytes = await readIfPresent(location);
  if (!bytes) return undefined;
  const manifest = parseJson(bytes.toString("utf8"));
  if (manifest?.kind !== "touchstone-run" || typeof manifest.version !== "number") {
    throw new InputError(
      `${location} is not the manifest of a Touchstone run. Choose another folder, or remove it.`,
    );
  }
  refuseNewerFormat(location, manifest.version, RUN_MANIFEST_VERSION);
  return manifest as RunManifest;
}

function parseJson(text: string): Partial<RunManifest> | undefined {
  try {
    return JSON.parse(text.trim()) as Partial<RunManifest> | undefined;
  } catch {
    return undefined;
  }
}
