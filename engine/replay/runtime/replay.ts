import { mergeAnomalies } from "../../data/records/anomalies.js";
import type { Anomalies, BookStream } from "../../data/records/book-stream.js";
import { unsignedAt } from "../../data/records/int64.js";
import { TS_RECV } from "../../data/records/record.js";
import { InputError } from "../../errors.js";
import { RecordFeed, type Span } from "./record-feed.js";
import type { ReplayStream } from "./related-feed.js";
import type { ReplayConsumer, ReplaySummary } from "./replay-batch.js";
import { type Advanced, type ReplayOptions, StreamReplay } from "./stream-replay.js";
import type { ReplayRequest } from "./replay-request.js";
import { releaseSharedMemory, takeSharedMemory } from "./shared-memory.js";

export type { ReplayOptions } from "./stream-replay.js";
export type { ReplayRequest } from "./replay-request.js";

/**
 * Replays a stream through features in an isolate. While the isolate works on one span of
 * records, this thread hands on the rows of the last and reads the next.
 */
export async function replay(
  stream: ReplayStream,
  request: ReplayRequest,
  consume: ReplayConsumer,
  options: ReplayOptions = {},
): Promise<ReplaySummary> {
  const memory = takeSharedMemory(request.columns.length);
  const feed = new RecordFeed(memory.records);
  let session: StreamReplay | undefined;
  let running: Promise<Advanced> | undefined;

  function begin(open: StreamReplay, span: Span | undefined): void {
    running = span && !open.stopped ? open.advance(span) : undefined;
    // Its failure is met where it is awaited, which may be after a slow read.
    running?.catch(() => undefined);
  }

  /** Sees the running span through, and starts the next before consuming its last rows. */
  async function moveOn(open: StreamReplay, next?: Span): Promise<void> {
    if (!running) return begin(open, next);
    const { batch, rest } = await running;
    begin(open, rest ?? next);
    await consume(batch);
    if (rest) await moveOn(open, next);
  }

  try {
    for await (const span of feed.spans(stream.chunks)) {
      session ??= new StreamReplay(stream, firstTimeOf(stream, memory.records), request, memory, options);
      await moveOn(session, span);
      if (session.stopped) break;
    }
    if (!session)
      return { records: 0, anomalies: stream.anomalies(), failures: [], levelOnly: false, validEvents: 0 };
    await moveOn(session);
    await consume((await session.advance()).batch);
    releaseSharedMemory(memory);

    const summary = session.summary();
    // The reader runs ahead of the replay, so what it found may lie past the cut.
    if (session.stopped) return summary;
    const incomplete: Anomalies = feed.leftOver > 0 ? { incomplete_last_event: feed.leftOver } : {};
    const anomalies = mergeAnomalies(stream.anomalies(), summary.anomalies, incomplete);
    return { ...summary, records: summary.records + feed.leftOver, anomalies, places: stream.places?.() };
  } finally {
    session?.dispose();
  }
}

function firstTimeOf(stream: BookStream, records: Int32Array): bigint {
  if (records[TS_RECV + 1] < 0) {
    throw new InputError(
      `${stream.name}: its first record has no receive time. Export it again with ts_recv.`,
    );
  }
  return unsignedAt(records, TS_RECV);
}
