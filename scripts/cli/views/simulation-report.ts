import { join } from "node:path";
import { describePeriod } from "../../../analysis/splits/splits.js";
import type { FittedSignal, Simulation } from "../../../analysis/trading/results/simulation.js";
import { simulationsFolder } from "../../../analysis/trading/results/store.js";
import type { Workspace } from "../../../engine/workspace.js";
import { formatPercent } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";

/** The deflated Sharpe ratio from which a profit is called more than luck. */
const CONFIDENT = 0.95;

export function formatSimulation(simulation: Simulation, workspace: Workspace): string {
  return [
    strategyPart(simulation),
    pnlPart(simulation),
    figuresPart(simulation),
    latencyPart(simulation),
    `${conclusionOf(simulation)}\nResult and fills: ${join(simulationsFolder(workspace), simulation.name)}`,
  ].join("\n\n");
}

/** Cents, or more places where the amounts are small. */
function moneyFormat({ gross_pnl, spread_cost, net_pnl }: Simulation): (amount: number) => string {
  const largest = Math.max(...[gross_pnl, spread_cost, net_pnl].map(Math.abs)) || 100;
  const places = Math.min(12, Math.max(2, 3 - Math.floor(Math.log10(largest))));
  return (amount) =>
    (amount + 0).toLocaleString("en-US", { minimumFractionDigits: places, maximumFractionDigits: places });
}

function strategyPart({ experiment, splits, trading, signals, entry_share, train }: Simulation): string {
  const paid = train.some((row) => row.entry_share === entry_share && row.net_pnl > 0);
  const basis =
    train.length === 0 ? "" : paid ? ", which paid on train" : ", the default: no share was shown to pay";
  return [
    `Validation split of ${experiment}: ${describePeriod(splits.validation)}`,
    ...signals.map(describeSignal),
    `Thresholds: the signal's outer ${formatPercent(entry_share, 0)} on each side${basis}`,
    `Orders: ${trading.order_type}, size ${trading.size}, latency ${trading.latency_ms} ms, ` +
      `held ${trading.hold_s} s after the last signal`,
  ].join("\n");
}

function describeSignal({ name, direction, lower, upper }: FittedSignal): string {
  const [high, low] = direction > 0 ? ["buy", "sell"] : ["sell", "buy"];
  const rule = (action: string, sign: string, threshold: number | null): string =>
    threshold === null ? `never ${action}` : `${action} at ${sign} ${Number(threshold.toPrecision(4))}`;
  return `${name}: ${rule(high, "≥", upper)}, ${rule(low, "≤", lower)}`;
}

function pnlPart(simulation: Simulation): string {
  const { gross_pnl, spread_cost, slippage_cost, fees, net_pnl, turnover } = simulation;
  const money = moneyFormat(simulation);
  const lines = {
    gross: gross_pnl,
    spread: -spread_cost,
    slippage: -slippage_cost,
    fees: -fees,
    net: net_pnl,
  };
  return formatTable(
    ["", "P&L", "bps of turnover"],
    Object.entries(lines).map(([label, amount]) => [
      label,
      money(amount),
      turnover > 0 ? ((10_000 * amount) / turnover).toFixed(3) : "-",
    ]),
  );
}

function figuresPart(simulation: Simulation): string {
  const { fills, fill_rate, turnover, break_even_cost_bps, max_drawdown, markouts, sharpe, trials } =
    simulation;
  const money = moneyFormat(simulation);
  const bps = (value: number | null): string => (value === null ? "-" : `${value.toFixed(3)} bps`);
  const lines = [
    ["Fills", `${fills}, fill rate ${formatPercent(fill_rate, 0)}, turnover ${money(turnover)}`],
    ["Break-even cost", bps(break_even_cost_bps)],
    ["Max drawdown", money(max_drawdown)],
    ["Mark-outs", markouts.map((markout) => `${markout.horizon_s} s: ${bps(markout.bps)}`).join(", ")],
    [
      "Sharpe ratio",
      sharpe
        ? `${sharpe.hourly.toFixed(2)} for an hour; deflated for ${trials} trial${trials === 1 ? "" : "s"}: ${sharpe.deflated.toFixed(3)}`
        : "not enough evidence",
    ],
    ...simulation.halts.map(({ time_s, reason }) => [
      "Kill switch",
      `${new Date(time_s * 1000).toISOString()}: ${reason}`,
    ]),
  ];
  return lines.map(([label, text]) => `${label.padEnd(17)}${text}`).join("\n");
}

function latencyPart(simulation: Simulation): string {
  const money = moneyFormat(simulation);
  return formatTable(
    ["latency ms", "fills", "gross", "net"],
    simulation.latency.map((row) => [
      `${row.latency_ms}`,
      `${row.fills}`,
      money(row.gross_pnl),
      money(row.net_pnl),
    ]),
  );
}

function conclusionOf({ fills, gross_pnl, net_pnl, sharpe }: Simulation): string {
  if (fills === 0) return "Nothing was traded.";
  if (net_pnl <= 0)
    return gross_pnl > 0 ? "It does not pay: costs take more than it earns." : "It does not pay.";
  return sharpe && sharpe.deflated >= CONFIDENT
    ? "It pays after costs, by more than luck explains."
    : "It made money after costs, but no more than luck could.";
}
