import { join } from "node:path";
import { buildHash } from "../../installation.js";
import type { TaskContext } from "../task-context.js";
import type { BoundFeature } from "../../replay/runtime/feature-module.js";
import type { RowRequest } from "../row-request.js";
import type { ReplayBatch, ReplayConsumer, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import { sha256 } from "../../storage/local/hash.js";
import { EntryReader, EntryWriter } from "../../storage/cache-entry.js";
import { noteStored } from "../../storage/local/eviction.js";
import { appendBatch, appendSummary, recallBatches } from "./row-entry.js";
import { replayThroughTraces, type WithRecords } from "./trace-cache.js";

/** The key of the entry that holds times, mids and ticks. */
const ROWS = "rows";

/**
 * Gives the batches that a replay of the whole request would, but replays only the columns that the
 * cache lacks, and nothing at all if it has them all. Targets and the time window come later, so
 * changing them costs no replay.
 */
export async function replayThroughCache(
  request: RowRequest,
  { directory, maxBytes }: NonNullable<TaskContext["cache"]>,
  withRecords: WithRecords,
  onReplayed: (batch: ReplayBatch) => void,
  consume: ReplayConsumer,
): Promise<ReplaySummary> {
  const { file, read, chain, related, clock, until, originS, columns } = request;
  // A fingerprint survives a move or a link, but a date in the file's or its folder's name can change the rows.
  const inputs = JSON.stringify([
    buildHash(),
    file.location,
    file.fingerprint,
    read,
    chain,
    related,
    originS,
    clock,
    String(until),
  ]);
  const locate = (key: string): [string, string] => {
    const name = sha256(inputs + key);
    return [join(directory, name), name];
  };
  const keys = [...new Set([ROWS, ...columns.map((column) => column.feature.key)])];
  const hits = new Map<string, EntryReader>();
  for (const key of keys) {
    const entry = EntryReader.open(...locate(key));
    if (entry) hits.set(key, entry);
  }
  const missing = keys.filter((key) => !hits.has(key));
  // One file may not flush the whole cache.
  const share = maxBytes / 2 / Math.max(1, missing.length);
  const drafts = new Map(missing.map((key) => [key, new EntryWriter(...locate(key), share)]));
  const wanted = missing.flatMap((key) => columns.find((column) => column.feature.key === key) ?? []);
  const rowsDraft = drafts.get(ROWS);

  function merge(batch: ReplayBatch): void | Promise<void> {
    if (rowsDraft) appendBatch(rowsDraft, batch);
    const values = new Map(wanted.map(({ feature }, index) => [feature.key, batch.features[index]]));
    for (const [key, column] of values) drafts.get(key)?.append(column);
    for (const [key, entry] of hits) if (key !== ROWS) values.set(key, entry.take(batch.times.length));
    return consume({ ...batch, features: columns.flatMap(({ feature }) => values.get(feature.key) ?? []) });
  }

  try {
    const rows = hits.get(ROWS);
    if (rows && missing.length === 0) return await recallBatches(rows, merge);
    const earlier = rows && (await recallBatches(rows, () => undefined));
    const place = { directory, maxBytes, name: sha256(inputs), records: earlier?.records };
    const summary = await replayThroughTraces(
      { ...request, columns: wanted },
      place,
      withRecords,
      (batch) => {
        onReplayed(batch);
        return merge(batch);
      },
    );
    if (rowsDraft) appendSummary(rowsDraft, summary);
    // A failure is met, and reported, again each time.
    const failed = (feature: BoundFeature): boolean =>
      summary.failures.some(({ key }) => key === feature.key);
    for (const { feature } of wanted) if (failed(feature)) drafts.get(feature.key)?.abandon();
    const stored = [...drafts.values()].reduce((bytes, draft) => bytes + draft.commit(), 0);
    noteStored(directory, stored, maxBytes);
    return summary;
  } finally {
    for (const entry of hits.values()) entry.close();
    for (const draft of drafts.values()) draft.abandon();
  }
}
