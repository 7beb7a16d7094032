import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Readable } from "node:stream";
import { RECORD_WORDS } from "../../engine/data/records/record.js";
import type { ReplayBatch } from "../../engine/replay/runtime/replay-batch.js";
import { replay, type ReplayRequest } from "../../engine/replay/runtime/replay.js";
import { replayThroughTraces, type WithRecords } from "../../engine/rows/cache/trace-cache.js";
import type { TaskContext } from "../../engine/rows/task-context.js";

/** What the baselines print too. */
export interface ReplayTiming {
  readonly seconds: number;
  readonly rows: number;
  /** Of the mid and of each feature. */
  readonly sums: readonly number[];
  /** No record was read. */
  readonly fromTraces?: boolean;
}

/** In four lanes, as the baselines do it. */
function sum(values: Float64Array): number {
  const { length } = values;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    a += values[at];
    b += values[at + 1];
    c += values[at + 2];
    d += values[at + 3];
  }
  for (; at < length; at++) a += values[at];
  return a + b + c + d;
}

let loaded: { readonly path: string; readonly bytes: Uint8Array } | undefined;

export interface TimedReplay {
  readonly path: string;
  readonly request: ReplayRequest;
  /** With one, the first call leaves traces in it and later calls play them. */
  readonly cache?: TaskContext["cache"];
}

/** Times the product's runtime on records in memory, from opening the isolate to the last row. */
export default async function time({ path, request, cache }: TimedReplay): Promise<ReplayTiming> {
  if (loaded?.path !== path) loaded = { path, bytes: readFileSync(path) };
  const { bytes } = loaded;
  const chunks = Readable.from([new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4)]);
  const stream = { name: path, sizeScale: 1, chunks, anomalies: () => ({}) };
  const sums = new Array<number>(1 + request.columns.length).fill(0);
  let rows = 0;
  function add(batch: ReplayBatch): void {
    rows += batch.times.length;
    [batch.mid, ...batch.features].forEach((values, column) => (sums[column] += sum(values)));
  }

  const place = cache && {
    ...cache,
    name: `${basename(path)}-${request.clock.period}`,
    records: bytes.length / (4 * RECORD_WORDS),
  };
  let fromTraces = place !== undefined;
  const withRecords: WithRecords = (use) => {
    fromTraces = false;
    return use(stream);
  };

  const started = performance.now();
  const { failures } = await (place
    ? replayThroughTraces(request, place, withRecords, add)
    : replay(stream, request, add));
  const seconds = (performance.now() - started) / 1000;
  if (failures.length > 0) throw new Error(`${failures[0].id} failed: ${failures[0].message}`);
  return { seconds, rows, sums, fromTraces };
}
