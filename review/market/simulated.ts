import { sharesSymbol } from "../../analysis/splits/splits.js";
import { firstRow } from "../../analysis/statistics/blocks.js";
import type { Simulation } from "../../analysis/trading/results/simulation.js";
import { listSimulations, readFills } from "../../analysis/trading/results/store.js";
import { formatWhole } from "../../engine/text/numbers.js";
import type { Workspace } from "../../engine/workspace.js";
import type { FeatureScope } from "../data/feature-scopes.js";
import type { Series } from "./series.js";

const MAX_FILLS = 200_000;

export interface Simulations {
  readonly simulations: readonly Simulation[];
  readonly problems: readonly string[];
}

export function featuresOf({ signals }: Simulation): string[] {
  return signals.flatMap(({ features }) => features);
}

/** Those that traded this feature alone, on data that may be shown, newest first. A model's fills are not its own. */
export async function simulationsOf(workspace: Workspace, scope: FeatureScope): Promise<Simulations> {
  const { simulations, problems } = await listSimulations(workspace);
  const { column, ownsName, period, data } = scope;
  const isOfScope = (simulation: Simulation): boolean =>
    ownsName &&
    data.members.length === 0 &&
    featuresOf(simulation).join() === column.name &&
    sharesSymbol(simulation.splits, data.splits) &&
    simulation.splits.validation.to > period.from &&
    simulation.splits.validation.to <= period.to;
  return { simulations: simulations.filter(isOfScope), problems };
}

/** Writes a simulation's fills and net P&L into the bars. Returns what to warn of. */
export async function addSimulation(
  workspace: Workspace,
  simulation: Simulation,
  series: Series,
): Promise<string[]> {
  const { start, end, equity } = series;
  if (end.length === 0) return [];
  const fills = await readFills(
    workspace,
    simulation,
    { from: start[0], to: end[end.length - 1] },
    MAX_FILLS,
  );
  for (const { time_s, side, size, price } of fills) {
    const bar = firstRow(end, (time) => time > time_s);
    const [sizes, prices] =
      side === "buy" ? [series.bought, series.buyPrice] : [series.sold, series.sellPrice];
    sizes[bar] = (sizes[bar] || 0) + size;
    prices[bar] = price;
  }

  const points = simulation.equity;
  let next = 0;
  end.forEach((time, bar) => {
    while (next < points.length && points[next].time_s <= time) next++;
    if (next > 0 && start[bar] < simulation.splits.validation.to) equity[bar] = points[next - 1].net_pnl;
  });
  return fills.length < MAX_FILLS ? [] : [`Only the first ${formatWhole(MAX_FILLS)} fills are marked.`];
}
