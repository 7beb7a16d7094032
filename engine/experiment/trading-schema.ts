import { z } from "zod";

/** Amounts become exact decimals with nine places. */
const amount = z.number().min(1e-9).max(1e15);
const seconds = z.number().min(1e-6).max(1e7);
const latencyMs = z.number().min(0).max(3_600_000);
/** Negative for a rebate. */
const feeBps = z.number().min(-10_000).max(10_000);
const feePerContract = z.number().min(-1e9).max(1e9);
const adverse = z.number().min(0).max(1e6);

const signalName = z
  .string("must be a feature's id, `ridge`, `logistic` or a file of predictions")
  .trim()
  .min(1);

export function isPredictionsFile(signal: string): boolean {
  return /\.(parquet|pq|[ct]sv(\.gz|\.zst)?)$/i.test(signal);
}

const slippage = z.preprocess(
  (value) => (typeof value === "string" ? { model: value } : value),
  z.discriminatedUnion(
    "model",
    [
      z.strictObject({ model: z.literal("none") }),
      z.strictObject({ model: z.literal("fixed_ticks"), ticks: adverse }),
      z.strictObject({ model: z.literal("fixed_bps"), bps: adverse }),
      z.strictObject({ model: z.literal("volume_impact"), coefficient: adverse }),
    ],
    "must be `none`, `fixed_ticks`, `fixed_bps` or `volume_impact`",
  ),
);

const limits = z.strictObject({
  cash: amount.optional(),
  max_position: amount.optional(),
  max_loss: amount.optional(),
  max_drawdown: amount.optional(),
  max_orders_per_s: z.int().positive().optional(),
  reset: z.enum(["never", "daily"]).default("never"),
});

export const tradingSchema = z
  .strictObject({
    signal: z.preprocess(
      (value) => (value === undefined || Array.isArray(value) ? value : [value]),
      z
        .array(signalName)
        .min(1)
        .refine((names) => new Set(names).size === names.length, "must not repeat a signal"),
    ),
    combine: z.enum(["ridge", "logistic", "unanimous", "majority", "any", "sharpe"]).optional(),
    /** Which column of a file of predictions to trade. */
    prediction_column: z.string().trim().min(1).optional(),
    sharpe_half_life_s: seconds.optional(),
    /** The share of train's rows beyond each of the two thresholds. Left out, it is fitted. */
    entry_share: z.number().positive().max(0.5).optional(),
    size: amount.default(1),
    hold_s: seconds.optional(),

    order_type: z.enum(["market", "limit"]).default("market"),
    latency_ms: latencyMs.default(1),
    compare_latencies_ms: z.array(latencyMs).max(20).default([0, 1, 10, 100, 1000]),
    expiry_s: seconds.optional(),
    stop_ticks: z.int().positive().optional(),
    stop_limit_ticks: z.int().nonnegative().optional(),
    max_volume_share: z.number().min(1e-9).max(1).optional(),

    fee_bps: feeBps.default(0),
    maker_fee_bps: feeBps.optional(),
    taker_fee_bps: feeBps.optional(),
    fee_per_contract: feePerContract.default(0),
    maker_fee_per_contract: feePerContract.optional(),
    taker_fee_per_contract: feePerContract.optional(),
    multiplier: amount.default(1),
    tick_size: amount.optional(),
    slippage: slippage.default({ model: "none" }),
    slippage_by_instrument: z.record(z.string(), slippage).default({}),

    limits: limits.prefault({}),
  })
  .refine(({ stop_ticks, stop_limit_ticks }) => stop_limit_ticks === undefined || stop_ticks !== undefined, {
    path: ["stop_limit_ticks"],
    error: "it limits the price of a stop, so add `stop_ticks`",
  });

/** An experiment's `trading:` block, with defaults filled in. */
export type Trading = z.output<typeof tradingSchema>;
export type Slippage = Trading["slippage"];
export type Limits = Trading["limits"];
