import { join } from "node:path";
import type { Evidence } from "../../analysis/evidence/evidence.js";
import type { Splits } from "../../analysis/splits/splits.js";
import type { Params } from "../../engine/replay/runtime/feature-module.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Outcome } from "../proposers/history.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Run, Setup } from "../ledger/runs.js";
import { type PinnedBaseline, sourceHashesOf } from "./baseline.js";

export const MANIFEST_KIND = "touchstone-research";
export const RESEARCH_MANIFEST_VERSION = 1;

export interface ManifestTrial {
  readonly id: number;
  readonly outcome: Outcome;
  readonly source_hash: string;
  /** Which of the manifest's `setups` was in force. */
  readonly setup: number;
  /** These are absent where nothing was measured. */
  readonly feature_id?: string;
  readonly params?: Params;
  readonly baseline?: string;
  readonly evidence?: Evidence;
}

/** All that is needed, besides the data, to compute a run's figures again. It holds no prompt or reply. */
export interface ResearchManifest {
  readonly kind: typeof MANIFEST_KIND;
  readonly version: typeof RESEARCH_MANIFEST_VERSION;
  readonly run: number;
  readonly proposer: string;
  readonly splits: Splits;
  /** The experiment, with its seed, and the data and versions: at the start and at each resumption. */
  readonly setups: readonly Setup[];
  readonly trials: readonly ManifestTrial[];
  /** Both by SHA-256. */
  readonly baselines: Readonly<Record<string, PinnedBaseline>>;
  readonly sources: Readonly<Record<string, string>>;
}

export const manifestPath = (workspace: Workspace, runId: number): string =>
  join(workspace.runs, `research.${runId}.json`);

function manifestOf(ledger: Ledger, run: Run): ResearchManifest {
  const setups = ledger.runs.setups(run.id);
  const trials = ledger.trials.ofRun(run.id).map(({ id, outcome, sourceHash, feature, settledAt }) => {
    const { baselineHash, evidence } = ledger.trials.detail(id) ?? {};
    const setup = Math.max(
      0,
      setups.findLastIndex(({ at }) => at <= settledAt),
    );
    const measured = evidence && {
      feature_id: feature?.id,
      params: feature?.params,
      baseline: baselineHash,
      evidence,
    };
    return { id, outcome, source_hash: sourceHash, setup, ...measured };
  });
  const textsOf = (hashes: readonly string[]): [string, string][] =>
    [...new Set(hashes)].map((hash) => [hash, ledger.texts.get(hash)]);
  const baselines = Object.fromEntries(
    textsOf(trials.flatMap((trial) => trial.baseline ?? [])).map(([hash, text]) => [
      hash,
      JSON.parse(text) as PinnedBaseline,
    ]),
  );
  const hashes = [
    ...Object.values(baselines).flatMap(sourceHashesOf),
    ...trials.map((trial) => trial.source_hash),
  ];
  const { id, proposer, splits } = run;
  const sources = Object.fromEntries(textsOf(hashes));
  return {
    kind: MANIFEST_KIND,
    version: RESEARCH_MANIFEST_VERSION,
    run: id,
    proposer,
    splits,
    setups,
    trials,
    baselines,
    sources,
  };
}

export async function writeManifest(workspace: Workspace, ledger: Ledger, run: Run): Promise<void> {
  await writeFileAtomically(
    manifestPath(workspace, run.id),
    `${JSON.stringify(manifestOf(ledger, run), null, 1)}\n`,
  );
}
