import type { BookStream } from "../../engine/data/records/book-stream.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { StreamRequest } from "../../engine/rows/compute/assemble-rows.js";
import { workspaceAt } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { scratchFolder } from "../support/folders.js";
import { scratchPool } from "../support/pool.js";
import { streamRows } from "../support/stream-rows.js";

export const executor = scratchPool();

/** The registry of an empty workspace. */
export const openLibrary = () => openRegistry(workspaceAt(scratchFolder()), executor);

/** Rows from the real isolate, by column, with times in seconds. Any feature's failure fails the test. */
export async function replay(
  stream: BookStream,
  columns: FeatureColumn[],
  periodS: number | "event",
  request: Partial<StreamRequest> = {},
) {
  const times: number[] = [];
  const mids: number[] = [];
  const values = columns.map((): number[] => []);
  const clock = { period: periodS === "event" ? periodS : periodS * 1e9, maxGapS: 600 };
  const { failures } = await streamRows(
    stream,
    { clock, columns, horizonsS: [], targetUnit: "bps", ...request },
    (batch) => {
      for (const time of batch.times) times.push(time / 1e9);
      for (const mid of batch.mid) mids.push(mid);
      batch.features.forEach((column, i) => column.forEach((value) => values[i].push(value)));
    },
  );
  if (failures.length > 0) throw new Error(failures.map(({ id, message }) => `${id}: ${message}`).join("\n"));
  return { times, mids, features: Object.fromEntries(columns.map(({ name }, i) => [name, values[i]])) };
}
