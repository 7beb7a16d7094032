import type { ReplayBatch, ReplayConsumer, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import type { EntryReader, EntryWriter } from "../../storage/cache-entry.js";

/*
 * All that a replay gives besides its features, as float64s:
 *
 *   for each batch   rows, ticks, reached, records, origin in seconds, then its six columns
 *   at the end       five times -1, then the summary as JSON
 */
const HEAD = 5;

export function appendBatch(
  entry: EntryWriter,
  { times, mid, ticks, reached, records, origin }: ReplayBatch,
): void {
  entry.append(
    Float64Array.of(times.length, ticks.times.length, reached, records, Number(origin / 1_000_000_000n)),
  );
  for (const column of [times, mid, ticks.times, ticks.mids, ticks.rowsBefore, ticks.conditions])
    entry.append(column);
}

export function appendSummary(entry: EntryWriter, { span, ...summary }: ReplaySummary): void {
  entry.append(new Float64Array(HEAD).fill(-1));
  const times = span ? [String(span.first), String(span.last)] : [];
  entry.append(Buffer.from(JSON.stringify({ ...summary, failures: [], times })));
}

/** Gives again the batches of a replay, with no features. */
export async function recallBatches(entry: EntryReader, consume: ReplayConsumer): Promise<ReplaySummary> {
  for (;;) {
    const [rows, ticks, reached, records, originS] = entry.take(HEAD);
    if (rows < 0) break;
    const values = entry.take(2 * rows + 4 * ticks);
    let end = 0;
    const next = (length: number): Float64Array => values.subarray(end, (end += length));
    await consume({
      origin: BigInt(originS) * 1_000_000_000n,
      times: next(rows),
      mid: next(rows),
      ticks: { times: next(ticks), mids: next(ticks), rowsBefore: next(ticks), conditions: next(ticks) },
      features: [],
      reached,
      records,
    });
  }
  const { times, ...summary } = JSON.parse(entry.rest()) as ReplaySummary & { times: string[] };
  return {
    ...summary,
    span: times.length > 0 ? { first: BigInt(times[0]), last: BigInt(times[1]) } : undefined,
  };
}
