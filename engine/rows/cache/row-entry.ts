import type { ReplayBatch, ReplayConsumer, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import type { EntryReader, EntryWriter } from "../../storage/cache-entry.js";

/*
 * All that a replay gives besides its features, as float64s:
 *
 *   for each batch   rows, ticks, reached, records, origin in seconds, then its six columns
 *   at the end       five times -1, then the summary as JSON
 */
export const BATCH_HEAD = 5;

/** Its head, and then its columns. */
export function packBatch({ times, mid, ticks, reached, records, origin }: ReplayBatch): Float64Array[] {
  const head = Float64Array.of(
    times.length,
    ticks.times.length,
    reached,
    records,
    Number(origin / 1_000_000_000n),
  );
  return [head, times, mid, ticks.times, ticks.mids, ticks.rowsBefore, ticks.conditions];
}

/** It has no features, and borrows `columns`. */
export function batchFrom(
  [rows, ticks, reached, records, originS]: Float64Array,
  columns: Float64Array,
): ReplayBatch {
  let end = 0;
  const next = (length: number): Float64Array => columns.subarray(end, (end += length));
  return {
    origin: BigInt(originS) * 1_000_000_000n,
    times: next(rows),
    mid: next(rows),
    ticks: { times: next(ticks), mids: next(ticks), rowsBefore: next(ticks), conditions: next(ticks) },
    features: [],
    reached,
    records,
  };
}

export function packSummary({ span, ...summary }: ReplaySummary): Buffer {
  const times = span ? [String(span.first), String(span.last)] : [];
  return Buffer.from(JSON.stringify({ ...summary, failures: [], times }));
}

export function summaryFrom(text: string): ReplaySummary {
  const { times, ...summary } = JSON.parse(text) as ReplaySummary & { times: string[] };
  return {
    ...summary,
    span: times.length > 0 ? { first: BigInt(times[0]), last: BigInt(times[1]) } : undefined,
  };
}

export function appendBatch(entry: EntryWriter, batch: ReplayBatch): void {
  for (const values of packBatch(batch)) entry.append(values);
}

export function appendSummary(entry: EntryWriter, summary: ReplaySummary): void {
  entry.append(new Float64Array(BATCH_HEAD).fill(-1));
  entry.append(packSummary(summary));
}

/** Gives again the batches of a replay, with no features. */
export async function recallBatches(entry: EntryReader, consume: ReplayConsumer): Promise<ReplaySummary> {
  for (;;) {
    const head = entry.take(BATCH_HEAD).slice();
    const [rows, ticks] = head;
    if (rows < 0) return summaryFrom(entry.rest());
    await consume(batchFrom(head, entry.take(2 * rows + 4 * ticks)));
  }
}
