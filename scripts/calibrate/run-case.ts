import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { research } from "../../agent/loop/research.js";
import { openStudy, type Study } from "../../agent/study/study.js";
import { WorkError } from "../../engine/errors.js";
import { parseExperiment } from "../../engine/experiment/load-experiment.js";
import { LocalPool } from "../../engine/jobs/local-pool.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { workspaceAt } from "../../engine/workspace.js";
import { blindProposer } from "./blind-proposer.js";
import type { Case } from "./plan.js";
import { measureRecovery, type Recovery } from "./recovery.js";

const MAX_MINUTES = 5;

export interface CaseResult extends Case, Recovery {
  readonly trials: number;
  readonly validationTests: number;
  readonly promoted: readonly string[];
  /** Of the research alone. */
  readonly seconds: number;
}

/** Runs the real loop with every default, in a workspace of its own. */
export async function runCase(item: Case): Promise<CaseResult> {
  const { market, blindTrials } = item;
  const workspace = workspaceAt(await mkdtemp(join(tmpdir(), "touchstone-calibration-")));
  const executor = new LocalPool({ workers: 1, cacheDirectory: workspace.cache });
  let study: Study | undefined;
  try {
    await writeMarket({ ...market, directory: join(workspace.root, "data") });
    const keys = {
      id: "calibration",
      data_paths: ["data"],
      target_s: [10],
      ...(market.instruments && { instruments: "all" }),
      evidence: item.unscreened ? { min_train_t: 0 } : {},
      research: blindTrials ? { trials: blindTrials, seed: market.seed } : { max_minutes: MAX_MINUTES },
    };
    const experiment = parseExperiment(JSON.stringify(keys), join(workspace.root, "calibration.yaml"));
    const summary = await research({
      experiment,
      workspace,
      executor,
      proposers: blindTrials ? [blindProposer] : undefined,
    });
    // A run that broke off would count as one that made no false discovery.
    if (!["exhausted", "trials", "time"].includes(summary.stopped_because)) {
      throw new WorkError(
        `Seed ${market.seed} stopped after ${summary.trials} trials: ${summary.stopped_because}.`,
      );
    }

    study = await openStudy({ experiment, workspace, executor });
    const { trials, promoted, seconds, error_budget } = summary;
    const recovery = await measureRecovery(study, market, join(workspace.root, "fresh"));
    return { ...item, ...recovery, trials, validationTests: error_budget.tests, promoted, seconds };
  } finally {
    study?.close();
    await executor.close();
    await rm(workspace.root, { recursive: true, force: true });
  }
}
