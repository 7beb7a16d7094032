import type { Trading } from "../../engine/experiment/trading-schema.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import type { Workspace } from "../../engine/workspace.js";
import { fitStrategy, MIN_FILLS } from "./fit-strategy.js";
import { simulationFigures } from "./results/figures.js";
import { type TradingOutcome, pnlOf } from "./results/outcome.js";
import { type Simulation, SIMULATION_VERSION } from "./results/simulation.js";
import { storeSimulation } from "./results/store.js";
import type { SignalChoice } from "./strategy/choose-signals.js";
import type { TrainedSignals } from "./strategy/fit-signals.js";
import { type TradingContext, tradeSplit } from "./trade-split.js";

export interface StrategyOptions extends Pick<TradingContext, "data" | "executor" | "signal"> {
  readonly trading: Trading;
  readonly choice: SignalChoice;
  /** How many trials the ledger holds for this data. */
  readonly trials: number;
  readonly warnings: readonly string[];
  /** After each file that has been traded, on train or on validation. */
  readonly onProgress?: (done: number, files: number) => void;
}

/** Fits a strategy on train, trades it on validation, and stores the result. */
export async function simulateStrategy(
  options: StrategyOptions & { readonly workspace: Workspace },
): Promise<Simulation> {
  const { name, trade } = await prepareSimulation(options);
  return storeSimulation(options.workspace, name, trade);
}

/** Fits a strategy on train. `trade` then gives its result on validation, and writes the fills to a folder if given one. */
export async function prepareSimulation(
  options: StrategyOptions,
): Promise<{ name: string; trade: (folder?: string) => Promise<Simulation> }> {
  const { data, executor, trading, choice, trials, signal, onProgress } = options;
  const { experiment, splits } = data;
  const trainFiles = trading.entry_share === undefined ? data.requests("train", []).length : 0;
  const allFiles = trainFiles + data.requests("validation", []).length;
  let done = 0;
  const onFile = (): void => onProgress?.(++done, allFiles);
  const context = { data, executor, signal, onFile };
  const { trained, terms, share, train, thresholds } = await fitStrategy(context, trading, choice);
  const latencies = [...new Set([trading.latency_ms, ...trading.compare_latencies_ms])];
  const variants = latencies.map((latency_ms) => ({ terms: { ...terms, latency_ms }, thresholds }));

  const name = nameOf(options, trained);
  const trade = async (folder?: string): Promise<Simulation> => {
    const { outcomes, recording, plan, files } = await tradeSplit(
      { ...context, trained },
      "validation",
      variants,
      folder,
    );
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
      signals: trained.signals.map(({ name, features, direction }, i) => ({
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
      warnings: [
        ...options.warnings,
        ...(trained.outside?.warnings ?? []),
        ...warningsAbout(outcomes[0], trading, splits.symbols),
      ],
      equity,
    };
  };
  return { name, trade };
}

function nameOf({ data, trading, choice }: StrategyOptions, { outside }: TrainedSignals): string {
  const rows = [...data.requests("train", choice.columns), ...data.requests("validation", choice.columns)];
  const inputs = JSON.stringify([trading, rows, ...(outside ? [outside.hash] : [])], (_, value: unknown) =>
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
