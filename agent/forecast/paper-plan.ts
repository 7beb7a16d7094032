import { ALL_TIME } from "../../analysis/statistics/row-chunks.js";
import { fitStrategy } from "../../analysis/trading/fit-strategy.js";
import { chooseSignals } from "../../analysis/trading/strategy/choose-signals.js";
import type { TradingSessionPlan } from "../../analysis/trading/trading-session.js";
import { InputError } from "../../engine/errors.js";
import { tradingSchema } from "../../engine/experiment/trading-schema.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { openStudy, type StudyOptions } from "../study/study.js";

export interface PaperPlan {
  /** The session takes rows of these, in this order. */
  readonly columns: readonly FeatureColumn[];
  /** For all time, and with no equity curve, so that memory stays level. */
  readonly plan: TradingSessionPlan;
  readonly warnings: readonly string[];
}

/** The strategy that `simulate` would trade, fitted on train. With no `trading:` block, it is the model's. */
export async function paperPlan(options: StudyOptions): Promise<PaperPlan> {
  const trading = options.experiment.trading ?? tradingSchema.parse({ signal: "model" });
  const study = await openStudy(options);
  try {
    const { data } = study.judge;
    const choice = chooseSignals(trading, (await study.baseline()).held, study.registry);
    if (choice.file !== undefined) {
      throw new InputError(
        `\`trading.signal\` is the file ${choice.file}, which says nothing of a live stream. Name a feature, or \`model\`.`,
      );
    }
    const { trained, terms, thresholds } = await fitStrategy({ ...options, data }, trading, choice);
    const [part] = data.requests("train", []);
    const overrides = new Map(Object.entries(terms.slippage_by_instrument));
    const slippage =
      data.splits.symbols.map((symbol) => overrides.get(symbol)).findLast(Boolean) ?? terms.slippage;
    return {
      columns: trained.columns,
      plan: {
        scoring: trained.scoringOf(part),
        rule: trained.rule,
        variants: [{ terms: { ...terms, slippage }, thresholds }],
        period: ALL_TIME,
        recording: { intervalS: terms.hold_s, curveStepS: Infinity, markoutsS: [] },
      },
      warnings: study.warnings,
    };
  } finally {
    study.close();
  }
}
