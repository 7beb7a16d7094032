import { connect } from "node:net";
import { unsignedAt } from "../data/records/int64.js";
import { CLEAR, type RecordChunk, TS_RECV } from "../data/records/record.js";
import type { Span } from "../replay/runtime/record-feed.js";
import type { RelatedSource } from "../replay/runtime/related-feed.js";
import type { ReplayBatch } from "../replay/runtime/replay-batch.js";
import type { ReplayRequest } from "../replay/runtime/replay-request.js";
import { takeSharedMemory } from "../replay/runtime/shared-memory.js";
import { StreamReplay } from "../replay/runtime/stream-replay.js";
import { markerRecord } from "./event-cutter.js";
import { Frames } from "./frames.js";
import type { FeedBook } from "./receiver.js";
import {
  type Ask,
  packLiveBatch,
  type RelatedRecords,
  type WorkerReply,
  type WorkerReport,
} from "./worker-protocol.js";

/** CPU time for one step, which is an eighth of a file's span at most. */
const STEP_TIMEOUT_MS = 5000;
const REPORT_EVERY_MS = 250;

export interface LiveJob {
  /** The socket on which its records come and its rows go. */
  readonly socket: string;
  readonly book: FeedBook;
  readonly request: ReplayRequest;
  /** Of each related book, in nanoseconds. */
  readonly delays: readonly (readonly [name: string, delay: number])[];
}

/** A related book's records, from when they are sent until the replay wants them. */
class SentBook implements RelatedSource {
  readonly delay: number;
  #pieces: { readonly chunk: RecordChunk; readonly sizeScale: number }[] | undefined;

  constructor(delay: number) {
    this.delay = delay;
  }

  add(chunk: RecordChunk, sizeScale: number): void {
    // It begins with a clear, as it does from files.
    this.#pieces ??= [{ chunk: markerRecord(chunk, CLEAR, unsignedAt(chunk, TS_RECV)), sizeScale }];
    this.#pieces.push({ chunk, sizeScale });
  }

  next(): ReturnType<RelatedSource["next"]> {
    return Promise.resolve(this.#pieces?.shift());
  }
}

/** Replays what it is sent through the same isolate, book and loop as a file, until its socket closes. */
export default async function liveReplay({ socket, book, request, delays }: LiveJob): Promise<void> {
  const frames = new Frames<WorkerReply, Ask | RelatedRecords>(connect(socket));
  const memory = takeSharedMemory(request.columns.length);
  const related = new Map(delays.map(([name, delay]) => [name, new SentBook(delay)]));
  const stream = { ...book, related: (name: string) => related.get(name) };
  let replay: StreamReplay | undefined;
  let reportedAt = 0;

  function reportOf(open: StreamReplay): WorkerReport {
    reportedAt = performance.now();
    const { anomalies, failures } = open.summary();
    return { anomalies, failures: failures.map((failure) => ({ ...failure, time: undefined })) };
  }

  function reply(open: StreamReplay, batch: ReplayBatch, more: boolean, last: boolean = false): void {
    const due = last || performance.now() - reportedAt > REPORT_EVERY_MS;
    frames.send(...packLiveBatch(batch, more, due ? reportOf(open) : undefined));
  }

  for (let frame; (frame = await frames.receive());) {
    const { head: ask, body } = frame;
    const records = new Int32Array(body);
    if (ask.type === "related") {
      related.get(ask.name)?.add(records, ask.sizeScale);
      continue;
    }
    memory.records.set(records);
    replay ??= new StreamReplay(stream, unsignedAt(records, TS_RECV), request, memory, {
      chunkTimeoutMs: STEP_TIMEOUT_MS,
    });
    if (ask.type === "time") {
      for (let done = false; !done;) {
        const advanced = await replay.advanceTo(BigInt(ask.time));
        reply(replay, advanced.batch, !(done = advanced.done));
      }
    } else if (ask.type === "finish") reply(replay, (await replay.advance()).batch, false, true);
    else {
      for (let span: Span | undefined = { from: 0, to: records.length }; span;) {
        const advanced = await replay.advance(span);
        reply(replay, advanced.batch, (span = advanced.rest) !== undefined);
      }
    }
  }
}
