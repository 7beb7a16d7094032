import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Evidence } from "../../analysis/evidence/evidence.js";
import { Judge } from "../../analysis/evidence/judge.js";
import { hasErrorCode, InputError, messageOf } from "../../engine/errors.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type { FeatureColumn, FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import { loadModule } from "../../engine/registry/load-module.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { refuseNewerFormat } from "../../engine/stored-format.js";
import { readTextFile } from "../../engine/text/decode-text.js";
import type { Setup } from "../ledger/runs.js";
import { type PinnedColumn, sourceHashesOf, unpin } from "./baseline.js";
import { correctionsSince } from "./corrections.js";
import {
  type ResearchManifest,
  MANIFEST_KIND,
  RESEARCH_MANIFEST_VERSION,
  type ManifestTrial,
} from "./research-manifest.js";
import { mapRelated } from "./related-files.js";
import { contentIdOf, hashFiles, setupOf } from "./setup.js";

const LAST_DIGITS = 1e-9;

const header = z.object({ kind: z.literal(MANIFEST_KIND), version: z.int() });
const outline = z.object({
  splits: z.object({}),
  setups: z.array(z.object({ experiment: z.object({}), data: z.array(z.object({})) })).min(1),
  trials: z.array(z.object({ id: z.int(), source_hash: z.string(), setup: z.int() })),
  baselines: z.record(z.string(), z.object({})),
  sources: z.record(z.string(), z.string()),
});

export interface ReproduceOptions {
  readonly executor: Executor;
  /** Where the data is now, if it has moved. Files are matched by content. */
  readonly dataPaths?: readonly string[];
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Reproduction {
  readonly trial: number;
  /** Whether every figure came out the same, to the last bit, or on another release or Node to all but the last digits. */
  readonly identical: boolean;
  readonly recorded: Evidence;
  readonly computed: Evidence;
  /** Where it differs: what later releases have corrected that touches its data. */
  readonly corrections?: readonly string[];
}

export async function readResearchManifest(path: string): Promise<ResearchManifest> {
  const notOne = (cause: string): InputError =>
    new InputError(
      `${path} is not a research manifest: ${cause}. \`touchstone runs N\` names a run's manifest.`,
    );
  let value: unknown;
  try {
    value = JSON.parse(await readTextFile(path));
  } catch (error) {
    throw notOne(hasErrorCode(error, "ENOENT") ? "there is no such file" : messageOf(error));
  }
  const version = header.safeParse(value).data?.version;
  if (version === undefined) throw notOne(`its \`kind\` is not "${MANIFEST_KIND}"`);
  refuseNewerFormat(path, version, RESEARCH_MANIFEST_VERSION);
  const issue = outline.safeParse(value).error?.issues[0];
  if (issue) throw notOne(`\`${issue.path.join(".")}\` is missing or damaged`);
  return value as ResearchManifest;
}

/**
 * Computes a run's figures again from its manifest and its data. It asks no model and needs no ledger
 * or registry. It repeats only the validation tests that were taken, so it spends nothing.
 */
export async function reproduce(
  manifest: ResearchManifest,
  options: ReproduceOptions,
): Promise<Reproduction[]> {
  const { executor, onProgress } = options;
  const measured = manifest.trials.filter((trial) => trial.evidence !== undefined);
  const [{ experiment: first, data, related_data }] = manifest.setups;
  const { dataPaths } = options;
  const files = await findData(data, [{ ...first, data_paths: [...(dataPaths ?? first.data_paths)] }]);
  // A related book may have stayed where it was while the main one moved.
  const relatedFiles = await mapRelated(related_data, (recorded, name) => {
    const places = [dataPaths, first.related?.[name].data_paths];
    return findData(
      recorded,
      places.flatMap((paths) => (paths ? { data_paths: [...paths] } : [])),
    );
  });
  const modules = new Map<string, FeatureModule>();
  const results: Reproduction[] = [];

  for (const [index, { experiment, versions }] of manifest.setups.entries()) {
    const trials = measured.filter((trial) => trial.setup === index);
    if (trials.length === 0) continue;
    const source = { experiment, files, relatedFiles, executor };
    const judge = await Judge.open({ ...source, splits: manifest.splits });
    let corrections: string[] | undefined;
    for (const trial of trials) {
      for (const hash of [trial.source_hash, ...sourceHashesOf(manifest.baselines[trial.baseline ?? ""])]) {
        if (!modules.has(hash)) modules.set(hash, await loadModule(sourceOf(manifest, hash), executor));
      }
      const result = await repeat(manifest, trial, judge, (hash) => modules.get(hash) as FeatureModule);
      if (!result.identical) corrections ??= await correctionsSince(versions.touchstone, source);
      results.push(result.identical ? result : { ...result, corrections });
      onProgress?.(results.length, measured.length);
    }
  }
  return results;
}

async function repeat(
  manifest: ResearchManifest,
  trial: ManifestTrial,
  judge: Judge,
  moduleOf: (hash: string) => FeatureModule,
): Promise<Reproduction> {
  const { experiment, data, versions } = manifest.setups[trial.setup];
  // Each V8 and processor rounds exp, log and pow in its own way.
  const tolerance = isDeepStrictEqual(versions, setupOf(experiment, data).versions) ? 0 : LAST_DIGITS;
  const { source_hash, feature_id = "", params = {} } = trial;
  const recorded = trial.evidence as Evidence;
  const baseline = manifest.baselines[trial.baseline ?? ""];
  const columnOf = (pinned: PinnedColumn): FeatureColumn => ({
    name: pinned.name,
    feature: unpin(pinned, moduleOf),
  });
  const candidate = columnOf({ name: feature_id, source_hash, params, inputs: baseline.inputs });
  const held = baseline.held.map(columnOf);

  const [train] = await judge.screen([candidate], held, baseline.tested.map(columnOf));
  const validation =
    recorded.validation && (await judge.validate(candidate, held, recorded.validation.alpha));
  const computed = JSON.parse(JSON.stringify({ train, validation })) as Evidence;
  return { trial: trial.id, identical: sameFigures(computed, recorded, tolerance), recorded, computed };
}

/** A reason is a message, and messages may change. */
function sameFigures(a: unknown, b: unknown, tolerance: number): boolean {
  if (typeof a === "number" && typeof b === "number")
    return Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a));
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...keys].every(
    (key) => key === "reason" || sameFigures(Reflect.get(a, key), Reflect.get(b, key), tolerance),
  );
}

function sourceOf({ sources }: ResearchManifest, hash: string): string {
  const source = sources[hash] as string | undefined;
  if (source !== undefined && sha256(source) === hash) return source;
  throw new InputError(
    `The manifest's source ${hash} is missing or was edited. Use the manifest as the run wrote it.`,
  );
}

/** The files that have the recorded content, all from the first of `places` that has them. */
async function findData(
  data: Setup["data"],
  places: readonly Parameters<typeof listDataFiles>[0][],
): Promise<DataFile[]> {
  const [place, ...others] = places;
  const listed = await listDataFiles(place);
  const present = (await hashFiles(listed)).map(contentIdOf);
  const lost = data.find((recorded) => !present.includes(contentIdOf(recorded)));
  if (!lost) return data.map((recorded) => listed[present.indexOf(contentIdOf(recorded))]);
  if (others.length > 0) return findData(data, others);
  throw new InputError(
    `No data file has the content that ${lost.location} had in this run. Put it back, or say where it is with --data.`,
  );
}
