import { InputError } from "../../engine/errors.js";
import type { Trading } from "../../engine/experiment/trading-schema.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import type { Workspace } from "../../engine/workspace.js";
import type { SplitData } from "../splits/split-data.js";
import { simulationFigures } from "./results/figures.js";
import { type TradingOutcome, pnlOf } from "./results/outcome.js";
import { type Simulation, SIMULATION_VERSION } from "./results/simulation.js";
import { storeSimulation } from "./results/store.js";
import type { SignalChoice } from "./strategy/choose-signals.js";
import { fitSignals } from "./strategy/fit-signals.js";
import { type Thresholds, thresholdsOf } from "./strategy/thresholds.js";
import { type TradingContext, tradeSplit } from "./trade-split.js";
import type { Terms } from "./strategy/trader.js";

const ENTRY_SHARES = [0.01, 0.03, 0.1, 0.2, 0.3];
/** Where none pays on train. The least loss would be to hardly trade, which shows nothing. */
const USUAL_SHARE = 0.1;
/** With fewer fills than this, a profit says little. */
const MIN_FILLS = 40;

export interface StrategyOptions extends Pick<TradingContext, "data" | "executor" | "signal"> {
  readonly workspace: Workspace;
  readonly trading: Trading;
  readonly choice: SignalChoice;
  /** How many trials the ledger holds for this data. */
  readonly trials: number;
  readonly warnings: readonly string[];
  /** After each file that has been traded, on train or on validation. */
  readonly onProgress?: (done: number, files: number) => void;
}

/** Fits a strategy on train, trades it on validation, and stores the result. */
export async function simulateStrategy(options: StrategyOptions): Promise<Simulation> {
  const { data, executor, workspace, trading, choice, trials, signal, onProgress } = options;
  const { experiment, splits } = data;
  refuseShortSplits(data);
  const terms = { ...trading, hold_s: trading.hold_s ?? experiment.target_s[0] };
  const trainFiles = trading.entry_share === undefined ? data.requests("train", []).length : 0;
  const allFiles = trainFiles + data.requests("validation", []).length;
  let done = 0;
  const onFile = (): void => onProgress?.(++done, allFiles);
  const bench = { data, executor, signal, onFile, trained: await fitSignals(data, choice) };
  const { share, train } = await fitShare(bench, terms);
  const thresholds = thresholdsAt(bench, share);
  const latencies = [...new Set([trading.latency_ms, ...trading.compare_latencies_ms])];
  const variants = latencies.map((latency_ms) => ({ terms: { ...terms, latency_ms }, thresholds }));

  const name = nameOf(options);
  return storeSimulation(workspace, name, async (folder) => {
    const { outcomes, recording, plan, files } = await tradeSplit(bench, "validation", variants, folder);
    const { equity, ...figures } = simulationFigures(outcomes[0], recording, plan, trials);
    const finite = (threshold: number): number | null => (Number.isFinite(threshold) ? threshold : null);
    return {
      version: SIMULATION_VERSION,
      name,
      experiment: experiment.id,
      created_at: new Date().toISOString(),
      ...figures,
      latency: outcomes
        .map((outcome, i) => ({ latency_ms: latencies[i], ...pnlOf(outcome), fills: outcome.fills }))
        .sort((a, b) => a.latency_ms - b.latency_ms),
      signals: bench.trained.signals.map(({ name, features, direction }, i) => ({
        name,
        features,
        direction,
        lower: finite(thresholds[i].lower),
        upper: finite(thresholds[i].upper),
      })),
      entry_share: share,
      train,
      trading: terms,
      splits,
      files,
      warnings: [...options.warnings, ...warningsAbout(outcomes[0], trading, splits.symbols)],
      equity,
    };
  });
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

function thresholdsAt({ trained }: TradingContext, share: number): Thresholds[] {
  return trained.signals.map(({ distribution, direction }) => thresholdsOf(distribution, share, direction));
}

/** Trades train at each share, with every cost and no limit, and keeps the one that made most. */
async function fitShare(
  bench: TradingContext,
  terms: Terms,
): Promise<{ share: number; train: Simulation["train"] }> {
  if (terms.entry_share !== undefined) return { share: terms.entry_share, train: [] };
  const unlimited: Terms = { ...terms, limits: { reset: "never" } };
  const variants = ENTRY_SHARES.map((share) => ({
    terms: unlimited,
    thresholds: thresholdsAt(bench, share),
  }));
  const { outcomes } = await tradeSplit(bench, "train", variants);
  const train = outcomes.map((outcome, i) => ({
    entry_share: ENTRY_SHARES[i],
    ...pnlOf(outcome),
    fills: outcome.fills,
  }));
  const paying = train.filter(({ net_pnl, fills }) => net_pnl > 0 && fills >= MIN_FILLS);
  return { share: paying.sort((a, b) => b.net_pnl - a.net_pnl).at(0)?.entry_share ?? USUAL_SHARE, train };
}

function nameOf({ data, trading, choice }: StrategyOptions): string {
  const rows = [...data.requests("train", choice.columns), ...data.requests("validation", choice.columns)];
  const inputs = JSON.stringify([trading, rows], (_, value: unknown) =>
    typeof value === "bigint" ? String(value) : value,
  );
  return `${data.experiment.id}-${sha256(inputs).slice(0, 8)}`;
}

function warningsAbout(
  { fills, orders }: TradingOutcome,
  trading: Trading,
  symbols: readonly string[],
): string[] {
  const warnings = Object.keys(trading.slippage_by_instrument)
    .filter((symbol) => !symbols.includes(symbol))
    .map((symbol) => `\`slippage_by_instrument\` names ${symbol}, but the data holds ${symbols.join(", ")}.`);
  if (orders.rejected > 0) {
    warnings.push(`${orders.rejected} entries were rejected because \`limits.cash\` did not cover them.`);
  }
  if (fills < MIN_FILLS) {
    warnings.push(`With ${fills} fills, the result is mostly chance. Add data, or raise \`entry_share\`.`);
  }
  return warnings;
}
