import type { DataFrame } from "nodejs-polars";
import { FrameWriter } from "../../../engine/rows/output/frame-writer.js";
import { exactInteger, pl } from "../../../engine/data/table/polars.js";
import { TIME_COLUMN } from "../../../engine/rows/output/row-schema.js";
import type { Period } from "../../statistics/row-chunks.js";

/** A row of a fills file, less its time. */
export interface FillFields {
  /** Unique within the file. */
  readonly order_id: number;
  readonly order_type: "market" | "limit" | "stop" | "stop_limit";
  readonly purpose: "entry" | "exit" | "stop" | "close_out";
  readonly side: "buy" | "sell";
  readonly liquidity: "maker" | "taker";
  readonly price: number;
  readonly size: number;
  /** Just before the fill. */
  readonly mid: number;
  readonly spread_cost: number;
  readonly slippage_cost: number;
  readonly fee: number;
  /** Just after the fill. */
  readonly position: number;
}

export interface StoredFill extends FillFields {
  /** Seconds since the epoch. The file's `ts_recv` has it to the nanosecond. */
  readonly time_s: number;
}

/** `time` counts nanoseconds from an origin. */
export type FillRow = FillFields & { readonly time: number };

const TEXTS = ["order_type", "purpose", "side", "liquidity"] as const;
const FIGURES = ["price", "size", "mid", "spread_cost", "slippage_cost", "fee", "position"] as const;

/** Appends fills to a Parquet file, holding none. */
export class FillsWriter {
  readonly #writer: FrameWriter;
  readonly #origin: bigint;

  constructor(path: string, origin: bigint) {
    this.#writer = new FrameWriter(path, "parquet");
    this.#origin = origin;
  }

  append(fills: readonly FillRow[]): Promise<void> {
    return this.#writer.append(fillsFrame(fills, this.#origin));
  }

  /** A file with no fills still gets its columns. */
  async end(last: readonly FillRow[]): Promise<void> {
    await this.append(last);
    await this.#writer.end();
  }
}

function fillsFrame(fills: readonly FillRow[], origin: bigint): DataFrame {
  const figures = (name: "time" | "order_id" | (typeof FIGURES)[number]): ReturnType<typeof pl.Series> =>
    pl.Series(
      name,
      fills.map((fill) => fill[name]),
      pl.Float64,
    );
  const texts = TEXTS.map((name) =>
    pl.Series(
      name,
      fills.map((fill) => fill[name]),
      pl.Utf8,
    ),
  );
  const time = pl.col("time").cast(pl.Int64).add(exactInteger(origin)).cast(pl.Datetime("ns", "UTC"));
  return pl
    .DataFrame([figures("time"), figures("order_id"), ...texts, ...FIGURES.map(figures)])
    .select(time.alias(TIME_COLUMN), pl.col("order_id").cast(pl.Int64), ...TEXTS, ...FIGURES);
}

/** The first `limit` fills of one file that lie in a period. */
export async function readFillsFile(path: string, period: Period, limit: number): Promise<StoredFill[]> {
  const seconds = pl.col(TIME_COLUMN).cast(pl.Int64).cast(pl.Float64).div(1e9);
  const frame = await pl
    .scanParquet(path, { glob: false })
    .select(seconds.alias("time_s"), pl.col("order_id").cast(pl.Float64), ...TEXTS, ...FIGURES)
    .filter(pl.col("time_s").gtEq(period.from).and(pl.col("time_s").lt(period.to)))
    .head(limit)
    .collect();
  return frame.toRecords() as unknown as StoredFill[];
}
