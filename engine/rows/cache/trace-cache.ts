import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { playTraces, suitsTraces } from "../../replay/runtime/play-traces.js";
import type { ReplayStream } from "../../replay/runtime/related-feed.js";
import { replay, type ReplayRequest } from "../../replay/runtime/replay.js";
import type { ReplayConsumer, ReplaySummary } from "../../replay/runtime/replay-batch.js";
import { EntryWriter } from "../../storage/cache-entry.js";
import { noteStored } from "../../storage/local/eviction.js";
import type { TaskContext } from "../task-context.js";
import { onceEach } from "./once-each.js";
import { TraceEntryReader, TraceEntryWriter } from "./trace-entry.js";

const PREFIX = "trace-";
/** About what order-by-order data takes. */
const BYTES_PER_RECORD = 40;
/** A trace numbers orders in 31 bits. */
const MAX_RECORDS = 2 ** 30;
/** Traces in use may fill this share of the cache. */
const SHARE = 1 / 2;
const IN_USE_MS = 3_600_000;

/** Lends `use` the records. */
export type WithRecords = (use: (stream: ReplayStream) => Promise<ReplaySummary>) => Promise<ReplaySummary>;

export interface TracePlace extends NonNullable<TaskContext["cache"]> {
  /** Equal only for the same records and clock. */
  readonly name: string;
  /** How many records an earlier replay met. Without one no traces are kept, since most data is replayed once. */
  readonly records?: number;
}

/**
 * Gives the batches of a replay: from the cached traces as far as they serve, and otherwise from the records.
 * Data that is being replayed again leaves its traces, if there is room.
 */
export async function replayThroughTraces(
  request: ReplayRequest,
  { directory, maxBytes, name, records }: TracePlace,
  withRecords: WithRecords,
  consume: ReplayConsumer,
): Promise<ReplaySummary> {
  const fromRecords = (each: ReplayConsumer): Promise<ReplaySummary> =>
    withRecords((stream) => replay(stream, request, each));
  if (!suitsTraces(request)) return fromRecords(consume);
  const path = join(directory, PREFIX + name);
  const traces = TraceEntryReader.open(path, name);
  if (traces) {
    const attempt = onceEach(consume);
    const summary = await playTraces(traces, request, attempt()).finally(() => traces.close());
    if (traces.damaged) discard(path);
    return summary ?? fromRecords(attempt());
  }

  const room = records ? SHARE * maxBytes - bytesInUse(directory) : 0;
  if (!records || records > MAX_RECORDS || records * BYTES_PER_RECORD > room) return fromRecords(consume);
  const entry = new EntryWriter(path, name, room);
  try {
    return await withRecords(async (stream) => {
      const writer = new TraceEntryWriter(entry, name, stream);
      const summary = await replay(stream, request, consume, { onTrace: (...trace) => writer.add(...trace) });
      writer.end(summary);
      noteStored(directory, entry.commit(), maxBytes);
      return summary;
    });
  } finally {
    entry.abandon();
  }
}

/**
 * Research goes round its files. If each one's traces pushed out the oldest, none would ever be played, so a new
 * entry must fit beside those in use, and those being written.
 */
function bytesInUse(directory: string): number {
  try {
    return readdirSync(directory).reduce((bytes, name) => {
      const stats = name.includes(PREFIX) && statSync(join(directory, name), { throwIfNoEntry: false });
      return stats && Date.now() - stats.mtimeMs < IN_USE_MS ? bytes + stats.size : bytes;
    }, 0);
  } catch {
    return 0;
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // A cache must never fail a run.
  }
}
