import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import type { RowSchema } from "../../engine/rows/output/row-schema.js";
import { RowWriter } from "../../engine/rows/output/row-writer.js";
import { sliceRows } from "../../engine/rows/row-batch.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { NS_PER_SECOND, toSeconds } from "../../engine/time/timestamp.js";
import { activeWithin } from "../splits/cuts.js";
import type { Part, PartResult } from "../splits/part.js";
import { firstRow } from "../statistics/blocks.js";
import type { Period } from "../statistics/row-chunks.js";
import { forecastFor, type ForecastPlan, withForecasts } from "./forecast-columns.js";

export interface DatasetJob {
  readonly folder: string;
  readonly schema: RowSchema;
  /** When the market is open, in time order and without overlaps. */
  readonly active: readonly Period[];
  readonly forecast?: ForecastPlan;
}

export interface DatasetPiece {
  readonly path: string;
  readonly symbol: string;
}

/** Writes a part's rows to a new Parquet file in `folder`. */
export default async function datasetRows(
  { request, period, symbol = "", member, folder, schema, active, forecast: plan }: Part & DatasetJob,
  context: TaskContext,
): Promise<PartResult<DatasetPiece[]>> {
  const forecast = plan && forecastFor(plan, member);
  const path = join(folder, `${randomUUID()}.parquet`);
  const writer = new RowWriter(path, "parquet", schema);
  const periods = activeWithin(active, period);
  try {
    const summary = await computeRows(request, context, async (batch) => {
      const rowAt = (seconds: number): number =>
        firstRow(batch.times, (time) => time >= (seconds - toSeconds(batch.origin)) * NS_PER_SECOND);
      for (const { from, to } of periods) {
        const [start, end] = [rowAt(from), rowAt(to)];
        if (end === start) continue;
        const rows = sliceRows(batch, start, end);
        await writer.add(forecast ? withForecasts(forecast, rows) : rows);
      }
    });
    await writer.end();
    return { statistics: [{ path, symbol }], summary };
  } finally {
    await writer.drain();
  }
}
