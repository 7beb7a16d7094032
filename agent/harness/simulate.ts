import { refusePool } from "../../analysis/pools/refuse-pool.js";
import { sharesData } from "../../analysis/splits/splits.js";
import type { Simulation } from "../../analysis/trading/results/simulation.js";
import { chooseSignals, type SignalChoice } from "../../analysis/trading/strategy/choose-signals.js";
import { simulateStrategy, type StrategyOptions } from "../../analysis/trading/simulate-strategy.js";
import { InputError } from "../../engine/errors.js";
import { tradingSchema } from "../../engine/experiment/trading-schema.js";
import { resolveLocation } from "../../engine/storage/list-files.js";
import { openStudy, type Study, type StudyOptions } from "../study/study.js";

export type SimulateOptions = StudyOptions &
  Pick<StrategyOptions, "onProgress"> & {
    /** A Parquet or CSV file of outside predictions, to trade in place of `trading.signal`. */
    readonly predictions?: string;
  };

/** Trades the experiment's `trading:` block on the validation split, and stores the result in the workspace. */
export async function simulate(options: SimulateOptions): Promise<Simulation> {
  const { id } = options.experiment;
  refusePool(options.experiment, "A simulation trades");
  const file = options.predictions && resolveLocation(options.predictions);
  const trading = file
    ? tradingSchema.parse({ ...options.experiment.trading, signal: file })
    : options.experiment.trading;
  if (!trading) {
    throw new InputError(
      `Experiment ${id} has no \`trading:\` block. Add one, such as:\n` +
        "  trading:\n    signal: model # the forecast, or a feature's id",
    );
  }
  const study = await openStudy(options);
  try {
    const { ledger, splits, judge } = study;
    const choice: SignalChoice = file
      ? { columns: [], combine: "any", file }
      : chooseSignals(trading, (await study.baseline()).held, study.registry);
    const simulation = await simulateStrategy({
      ...options,
      data: judge.data,
      trading,
      choice,
      trials: ledger.data.trials(splits),
      warnings: [...study.warnings, ...selectionWarnings(study, choice)],
    });
    // Its validation data has now been seen, and can never become a test split.
    ledger.data.recordSplits(splits);
    return simulation;
  } finally {
    study.close();
  }
}

function selectionWarnings({ ledger, splits }: Study, { columns }: SignalChoice): string[] {
  const sources = new Set(columns.map(({ feature }) => feature.module.sourceHash));
  const chosen = ledger.trials.passed().flatMap(({ sourceHash, runId, feature }) => {
    const plan = sources.has(sourceHash) ? ledger.runs.get(runId)?.splits : undefined;
    return plan && feature && sharesData(plan, splits, "validation") ? [feature.id] : [];
  });
  if (chosen.length === 0) return [];
  return [
    `${chosen.join(", ")} passed research's test on this validation data, so the P&L flatters the signal. ` +
      "Go by the deflated Sharpe ratio.",
  ];
}
