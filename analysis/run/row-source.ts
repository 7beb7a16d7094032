import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DataFrame, LazyDataFrame } from "nodejs-polars";
import { pl } from "../../engine/data/table/polars.js";
import { forEachFrame } from "../../engine/rows/output/read-rows.js";
import type { RowSchema } from "../../engine/rows/output/row-schema.js";
import { withLocalFile } from "../../engine/storage/files.js";
import { planOn } from "./portable-plan.js";

/** One file of rows, perhaps transformed: plain data, which can travel to any worker. */
export interface RowSource {
  readonly location: string;
  readonly schema: RowSchema;
  /** A serialised Polars query on that file. It holds the values that a transform used, and none of its code. */
  readonly plan?: Uint8Array;
  /** The path that the query scans in place of a file in S3. */
  readonly standIn?: string;
}

/** Hands over the rows in order, a few megabytes at a time. `consume` returns false to stop. */
export async function readSource(
  { location, schema, plan, standIn }: RowSource,
  consume: (frame: DataFrame) => boolean | Promise<boolean>,
  firstRow: number = 0,
): Promise<void> {
  if (!plan) return forEachFrame(location, schema, consume, firstRow);
  // Polars streams a query only into a file.
  const folder = await mkdtemp(join(tmpdir(), "touchstone-"));
  try {
    const path = join(folder, "rows.parquet");
    if (standIn) await withLocalFile(location, (copy) => sinkParquet(planOn(plan, standIn, copy), path));
    else await sinkParquet(pl.LazyDataFrame.deserialize(Buffer.from(plan), "bincode"), path);
    await forEachFrame(path, schema, consume, firstRow);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** By default Polars would write the rows in whatever order its threads finish. */
export async function sinkParquet(frame: LazyDataFrame, path: string): Promise<void> {
  const sinkOptions = { maintainOrder: true, mkdir: false, syncOnClose: "none" } as const;
  await frame.sinkParquet(path, { statistics: true, sinkOptions }).collect();
}
