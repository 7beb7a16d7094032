import type { ReplayConsumer, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import { windowTest } from "../../time/daily-window.js";
import { type RowBatch, type RowConsumer, sliceRows } from "../row-batch.js";
import type { RowRequest, RowSummary } from "../row-request.js";
import { Targets } from "./targets.js";
import { warningsAbout } from "./warnings.js";

export type StreamRequest = Omit<RowRequest, "file" | "read">;

/** Adds targets to replayed rows, and keeps those in the time window. */
export async function assembleRows(
  source: (consume: ReplayConsumer) => Promise<ReplaySummary>,
  request: StreamRequest,
  consume: RowConsumer,
): Promise<RowSummary> {
  const targets = new Targets(request);
  let sampled = 0;
  let kept = 0;

  async function pass(batch: RowBatch): Promise<void> {
    sampled += batch.times.length;
    const inWindow = request.window && windowTest(request.window, batch.origin);
    for (const [start, end] of stretchesOf(batch.times, inWindow)) {
      kept += end - start;
      await consume(sliceRows(batch, start, end));
    }
  }

  const replayed = await source((batch) => pass(targets.add(batch)));
  await pass(targets.finish());
  const { records, span, anomalies, failures } = replayed;
  const warnings = warningsAbout(
    replayed,
    { sampled, kept, metNonPositiveMid: targets.metNonPositiveMid },
    request,
  );
  return { records, rows: kept, span, anomalies, failures, warnings };
}

/** The unbroken stretches of rows that pass a test. */
function stretchesOf(times: Float64Array, passes?: (time: number) => boolean): [number, number][] {
  if (!passes) return times.length > 0 ? [[0, times.length]] : [];
  const stretches: [number, number][] = [];
  for (let row = 0; row < times.length; row++) {
    const start = row;
    while (row < times.length && passes(times[row])) row++;
    if (row > start) stretches.push([start, row]);
  }
  return stretches;
}
