import { join } from "node:path";
import pLimit from "p-limit";
import type { Executor, Task } from "../../engine/jobs/executor.js";
import { runRowsJob } from "../../engine/jobs/rows-job.js";
import { refuseFailures } from "../models/sweep.js";
import type { SplitData } from "../splits/split-data.js";
import { mergeOutcomes, type TradingOutcome } from "./results/outcome.js";
import type { RecordingPlan } from "./results/recorder.js";
import { mergeRecordings, type Recording } from "./results/recording.js";
import type { Simulation } from "./results/simulation.js";
import type { Variant } from "./trading-session.js";
import type { TrainedSignals } from "./strategy/fit-signals.js";
import type tradeFile from "./trade-file.task.js";
import type { TradedFile } from "./trade-file.task.js";

const TRADE_FILE: Task<typeof tradeFile> = { module: "analysis/trading/trade-file" };
const CURVE_POINTS = 2000;
const SHORT_MARKOUTS_S = [0.1, 1];

export interface TradingContext {
  readonly data: SplitData;
  readonly executor: Executor;
  readonly trained: TrainedSignals;
  readonly signal?: AbortSignal;
  readonly onFile?: () => void;
}

export interface Traded {
  /** One for each variant. */
  readonly outcomes: readonly TradingOutcome[];
  /** Of the first. */
  readonly recording: Recording;
  readonly plan: RecordingPlan;
  readonly files: Simulation["files"];
}

/** Trades each file of a split, which must have one. Given a `folder`, it writes the first variant's fills there. */
export async function tradeSplit(
  { data, executor, trained: { columns, scoringOf, rule }, signal, onFile }: TradingContext,
  split: "train" | "validation",
  variants: readonly Variant[],
  folder?: string,
): Promise<Traded> {
  const { hold_s, limits } = variants[0].terms;
  const activeS = data.active(data.splits[split]).reduce((sum, { from, to }) => sum + to - from, 0);
  const plan = {
    intervalS: hold_s,
    curveStepS: activeS / CURVE_POINTS,
    markoutsS: [...new Set([...SHORT_MARKOUTS_S, ...data.experiment.target_s])].sort((a, b) => a - b),
  };
  const parts = data.requests(split, columns);
  const files = parts.map(({ request }, i) => ({
    input: request.file.location,
    fills: `fills/${String(i + 1).padStart(4, "0")}.parquet`,
  }));

  // Under limits, what a file may trade depends on how the one before it ended.
  const inTurn = Object.values(limits).some((limit) => typeof limit === "number");
  const limit = pLimit(inTurn ? 1 : executor.concurrency);
  const results: TradedFile[] = [];
  let failure: { error: unknown } | undefined;
  const trade = async (i: number): Promise<void> => {
    if (failure) return;
    const standings = inTurn && i > 0 ? results[i - 1].standings : [];
    const job = {
      ...{ ...parts[i], scoring: scoringOf(parts[i]), rule, recording: plan },
      variants: variants.map((variant, v) => ({ ...variant, standing: standings.at(v) })),
      fillsPath: folder && join(folder, files[i].fills),
    };
    results[i] = await runRowsJob(executor, TRADE_FILE, job, { signal });
    refuseFailures(results[i].failures, `the ${split} data`);
    onFile?.();
  };
  // Running jobs are waited for, so that none writes to a folder that is being removed.
  await Promise.all(
    parts.map((_, i) => limit(() => trade(i).catch((error: unknown) => (failure ??= { error })))),
  );
  if (failure) throw failure.error;
  return {
    outcomes: variants.map((_, v) => results.map(({ outcomes }) => outcomes[v]).reduce(mergeOutcomes)),
    recording: results.map(({ recording }) => recording).reduce(mergeRecordings),
    plan,
    files,
  };
}
