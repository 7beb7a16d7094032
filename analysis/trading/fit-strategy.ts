import { InputError } from "../../engine/errors.js";
import type { Trading } from "../../engine/experiment/trading-schema.js";
import { refusePool } from "../pools/refuse-pool.js";
import type { SplitData } from "../splits/split-data.js";
import { pnlOf } from "./results/outcome.js";
import type { Simulation } from "./results/simulation.js";
import type { SignalChoice } from "./strategy/choose-signals.js";
import { fitSignals, type TrainedSignals } from "./strategy/fit-signals.js";
import { outsideSignal } from "./strategy/outside-signal.js";
import { type Thresholds, thresholdsOf } from "./strategy/thresholds.js";
import type { Terms } from "./strategy/trader.js";
import { type TradingContext, tradeSplit } from "./trade-split.js";

const ENTRY_SHARES = [0.01, 0.03, 0.1, 0.2, 0.3];
/** Where none pays on train. The least loss would be to hardly trade, which shows nothing. */
const USUAL_SHARE = 0.1;
/** With fewer fills than this, a profit says little. */
export const MIN_FILLS = 40;

/** All that train decides. */
export interface FittedStrategy {
  readonly trained: TrainedSignals;
  readonly terms: Terms;
  readonly share: number;
  readonly thresholds: readonly Thresholds[];
  readonly train: Simulation["train"];
}

export async function fitStrategy(
  context: Omit<TradingContext, "trained">,
  trading: Trading,
  choice: SignalChoice,
): Promise<FittedStrategy> {
  const { data } = context;
  refusePool(data.experiment, "A strategy trades");
  refuseShortSplits(data);
  const terms = { ...trading, hold_s: trading.hold_s ?? data.experiment.target_s[0] };
  const trained =
    choice.file === undefined
      ? await fitSignals(data, choice)
      : await outsideSignal(data, choice.file, trading.prediction_column);
  const { share, train } = await fitShare({ ...context, trained }, terms);
  return { trained, terms, share, train, thresholds: thresholdsAt(trained, share) };
}

function refuseShortSplits(data: SplitData): void {
  for (const split of ["train", "validation"] as const) {
    if (data.requests(split, []).length > 0) continue;
    throw new InputError(
      `The ${split} split of ${data.experiment.id} is no longer than its longest horizon, so there is ` +
        "nothing to trade. Add data, or shorten `target_s`.",
    );
  }
}

function thresholdsAt(trained: TrainedSignals, share: number): Thresholds[] {
  return trained.signals.map(({ distribution, direction }) => thresholdsOf(distribution, share, direction));
}

/** Trades train at each share, with every cost and no limit, and keeps the one that made most. */
async function fitShare(
  context: TradingContext,
  terms: Terms,
): Promise<{ share: number; train: Simulation["train"] }> {
  if (terms.entry_share !== undefined) return { share: terms.entry_share, train: [] };
  if (context.trained.outside?.hasTrain === false) return { share: USUAL_SHARE, train: [] };
  const unlimited: Terms = { ...terms, limits: { reset: "never" } };
  const variants = ENTRY_SHARES.map((share) => ({
    terms: unlimited,
    thresholds: thresholdsAt(context.trained, share),
  }));
  const { outcomes } = await tradeSplit(context, "train", variants);
  const train = outcomes.map((outcome, i) => ({
    entry_share: ENTRY_SHARES[i],
    ...pnlOf(outcome),
    fills: outcome.fills,
  }));
  const paying = train.filter(({ net_pnl, fills }) => net_pnl > 0 && fills >= MIN_FILLS);
  return { share: paying.sort((a, b) => b.net_pnl - a.net_pnl).at(0)?.entry_share ?? USUAL_SHARE, train };
}
