import { totalOf } from "../orders/account.js";
import { amountOf } from "../orders/money.js";
import { type TradingOutcome, pnlOf } from "./outcome.js";
import type { RecordingPlan } from "./recorder.js";
import type { Recording } from "./recording.js";
import { sharpeOf } from "./sharpe.js";
import type { Pnl, Simulation } from "./simulation.js";

type Figures = Pnl &
  Pick<
    Simulation,
    | "break_even_cost_bps"
    | "turnover"
    | "volume"
    | "fills"
    | "orders"
    | "fill_rate"
    | "max_drawdown"
    | "markouts"
    | "trials"
    | "sharpe"
    | "halts"
    | "equity"
  >;

export function simulationFigures(
  outcome: TradingOutcome,
  recording: Recording,
  plan: RecordingPlan,
  trials: number,
): Figures {
  const { net, costs, volume, fills, orders, ordered, filled, halts } = outcome;
  const turnover = amountOf(outcome.turnover);
  const bps = (part: number, whole: number): number | null => (whole > 0 ? (10_000 * part) / whole : null);
  return {
    ...pnlOf(outcome),
    break_even_cost_bps: bps(amountOf(net + totalOf(costs)), turnover),
    turnover,
    volume,
    fills,
    orders,
    fill_rate: ordered > 0 ? filled / ordered : null,
    max_drawdown: amountOf(recording.drawdown),
    markouts: recording.markouts.map((sum, i) => ({
      horizon_s: plan.markoutsS[i],
      fills: sum.fills,
      bps: bps(sum.gain, sum.value),
    })),
    trials,
    sharpe: sharpeOf(recording.powers, plan.intervalS, trials),
    halts,
    equity: recording.curve
      .filter(({ timeS }, i, curve) => timeS < (curve.at(i + 1)?.timeS ?? Infinity))
      .map((point) => ({
        time_s: point.timeS,
        gross_pnl: amountOf(point.gross),
        net_pnl: amountOf(point.net),
        position: point.position,
      })),
  };
}
