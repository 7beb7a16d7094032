import type { ReplayConsumer, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import { NS_PER_SECOND } from "../../time/timestamp.js";
import { TradingHours } from "../../time/trading-hours.js";
import { type RowBatch, type RowConsumer, sliceRows } from "../row-batch.js";
import type { RowRequest, RowSummary } from "../row-request.js";
import { HealthMeter } from "./health-meter.js";
import { Targets } from "./targets.js";
import { warningsAbout } from "./warnings.js";

export type StreamRequest = Omit<RowRequest, "file" | "read"> & Partial<Pick<RowRequest, "read">>;

/** Adds targets to replayed rows, and keeps those in the time window. */
export async function assembleRows(
  source: (consume: ReplayConsumer) => Promise<ReplaySummary>,
  request: StreamRequest,
  consume: RowConsumer,
): Promise<RowSummary> {
  const targets = new Targets(request);
  const meter = new HealthMeter(request.window, request.read?.timezone);
  let sampled = 0;
  let kept = 0;

  async function pass(batch: RowBatch): Promise<void> {
    sampled += batch.times.length;
    for (const [start, end] of stretchesOf(batch.times, inHours(batch, request))) {
      kept += end - start;
      await consume(sliceRows(batch, start, end));
    }
  }

  const replayed = await source((batch) => {
    meter.add(batch);
    return pass(targets.add(batch));
  });
  await pass(targets.finish());
  const { records, span, anomalies, places, failures } = replayed;
  const health = meter.finish();
  const warnings = warningsAbout(
    replayed,
    { sampled, kept, metNonPositiveMid: targets.metNonPositiveMid, health },
    request,
  );
  return { records, rows: kept, span, anomalies, places, failures, health, warnings };
}

/** Tests whether a row is in the window. It also makes null each of its targets that passes its session's close. */
function inHours(
  { origin, times, targets }: RowBatch,
  { window, horizonsS }: StreamRequest,
): ((row: number) => boolean) | undefined {
  if (!window) return undefined;
  const hours = new TradingHours(window, origin);
  const horizons = horizonsS.map((seconds) => Math.round(seconds * NS_PER_SECOND));
  return (row) => {
    const left = hours.closeAfter(times[row]) - times[row];
    for (let i = 0; i < horizons.length; i++) if (horizons[i] > left) targets[i][row] = NaN;
    return left >= 0;
  };
}

/** The unbroken stretches of rows that pass a test. */
function stretchesOf(times: Float64Array, passes?: (row: number) => boolean): [number, number][] {
  if (!passes) return times.length > 0 ? [[0, times.length]] : [];
  const stretches: [number, number][] = [];
  for (let row = 0; row < times.length; row++) {
    const start = row;
    while (row < times.length && passes(row)) row++;
    if (row > start) stretches.push([start, row]);
  }
  return stretches;
}
