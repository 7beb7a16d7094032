import type { Trading } from "../../../engine/experiment/trading-schema.js";
import type { Splits } from "../../splits/splits.js";
import type { Halt } from "../orders/kill-switch.js";

export const SIMULATION_VERSION = 1;

/** In the prices' currency. Costs are positive: net = gross − spread − slippage − fees. */
export interface Pnl {
  /** Had every fill been at the mid of its moment, and free. */
  readonly gross_pnl: number;
  /** From the mid to the best quote. Resting orders earn it, which makes it negative. */
  readonly spread_cost: number;
  /** Beyond the best quote: deeper levels, and the slippage model. */
  readonly slippage_cost: number;
  readonly fees: number;
  readonly net_pnl: number;
}

/** A feature or a model, with what train says of it. */
export interface FittedSignal {
  readonly name: string;
  /** The ids of the features behind it. */
  readonly features: readonly string[];
  /** 1 buys at `upper` and above, and sells at `lower` and below; −1 does the opposite. Null is never. */
  readonly direction: 1 | -1;
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface SharpeFigures {
  /** Net P&L is summed over intervals of this length. */
  readonly interval_s: number;
  readonly intervals: number;
  /** For one interval, and scaled to an hour. */
  readonly ratio: number;
  readonly hourly: number;
  /** The ratio that the best of `trials` worthless strategies is expected to show. */
  readonly expected_best: number;
  /** From 0 to 1: the confidence that the true ratio is above `expected_best`. */
  readonly deflated: number;
}

/** How far the mid lay from the fill price after a while, in our favour. */
export interface Markout {
  readonly horizon_s: number;
  readonly fills: number;
  readonly bps: number | null;
}

export interface EquityPoint {
  /** Seconds since the epoch, rising strictly. */
  readonly time_s: number;
  readonly gross_pnl: number;
  readonly net_pnl: number;
  readonly position: number;
}

/** A simulation's result on the validation split, as it is stored and printed. Null means too few trades. */
export interface Simulation extends Pnl {
  readonly version: typeof SIMULATION_VERSION;
  /** Its folder under `runs/simulations/`. The same inputs give the same name. */
  readonly name: string;
  readonly experiment: string;
  readonly created_at: string;
  readonly splits: Splits;
  readonly trading: Trading;
  readonly signals: readonly FittedSignal[];
  readonly entry_share: number;
  /** What each candidate for `entry_share` made on train. Empty if it was given. */
  readonly train: readonly (Pnl & { readonly entry_share: number; readonly fills: number })[];
  /** The total cost, in basis points of turnover, that would use up the gross P&L. */
  readonly break_even_cost_bps: number | null;
  /** The value of all fills, and their size. */
  readonly turnover: number;
  readonly volume: number;
  readonly fills: number;
  /** How many orders ended in each state. */
  readonly orders: Readonly<Record<"filled" | "cancelled" | "replaced" | "rejected" | "expired", number>>;
  /** Filled size over ordered size. Stops are left out, and a replaced order counts once. */
  readonly fill_rate: number | null;
  readonly max_drawdown: number;
  readonly markouts: readonly Markout[];
  /** The ledger's trials on this data. */
  readonly trials: number;
  readonly sharpe: SharpeFigures | null;
  readonly latency: readonly (Pnl & { readonly latency_ms: number; readonly fills: number })[];
  readonly halts: readonly Halt[];
  /** Thinned to about 2,000 points. */
  readonly equity: readonly EquityPoint[];
  /** In time order. `fills` is a Parquet file, relative to the simulation's folder. */
  readonly files: readonly { readonly input: string; readonly fills: string }[];
  readonly warnings: readonly string[];
}
