import { unsignedAt } from "../../engine/data/records/int64.js";
import { readBookNames } from "../../engine/data/open-book.js";
import type { BookStream } from "../../engine/data/records/book-stream.js";
import { TS_RECV } from "../../engine/data/records/record.js";
import { withDataFile } from "../../engine/data/with-data-file.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import { withBookStream } from "../../engine/rows/with-book-stream.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import { toNanoseconds, toSeconds } from "../../engine/time/timestamp.js";
import type { Part } from "../splits/part.js";
import { TradingSession, type TradingSessionPlan, type TradingSessionResult } from "./trading-session.js";

const FILLS_PER_GROUP = 16_384;

export interface TradeJob extends Part, TradingSessionPlan {
  /** Where the first variant's fills go. */
  readonly fillsPath?: string;
}

export interface TradedFile extends TradingSessionResult {
  readonly failures: readonly FeatureFailure[];
}

/** The file is read twice, side by side: by the isolate for the signal, and here for the fills. */
export default async function tradeFile(job: TradeJob, context: TaskContext): Promise<TradedFile> {
  const { file, read } = job.request;
  const symbols = await withDataFile(file, read, readBookNames);
  const origin = await withBookStream(job.request, originOf);
  const variants = job.variants.map(({ terms, ...rest }) => {
    const overrides = new Map(Object.entries(terms.slippage_by_instrument));
    const slippage = symbols.map((symbol) => overrides.get(symbol)).find(Boolean) ?? terms.slippage;
    return { ...rest, terms: { ...terms, slippage } };
  });
  return withBookStream(job.request, (stream) => trade(stream, origin, { ...job, variants }, context));
}

async function trade(
  stream: BookStream,
  origin: bigint,
  job: TradeJob,
  context: TaskContext,
): Promise<TradedFile> {
  const { request, fillsPath } = job;
  // Polars is slow to load, and fitting on train writes no fills.
  const writer =
    fillsPath === undefined
      ? undefined
      : new (await import("./results/fills-file.js")).FillsWriter(fillsPath, origin);
  const session = new TradingSession(stream, origin, job);
  try {
    // With no horizons, nothing in this task knows a later price.
    const { failures } = await computeRows({ ...request, horizonsS: [] }, context, async (batch) => {
      await session.add(batch);
      if (session.fills.length < FILLS_PER_GROUP) return;
      const fills = session.fills.splice(0);
      await writer?.append(fills);
    });
    const result = await session.finish(request.until);
    await writer?.end(session.fills);
    return { ...result, failures };
  } finally {
    await session.close();
  }
}

/** The whole second of the file's first record. */
async function originOf({ chunks }: BookStream): Promise<bigint> {
  for await (const chunk of chunks) {
    return toNanoseconds(toSeconds(unsignedAt(chunk, TS_RECV)));
  }
  return 0n;
}
