import { WorkError } from "../../../engine/errors.js";
import { replay } from "../../../engine/replay/runtime/replay.js";
import { withBookStream } from "../../../engine/rows/with-book-stream.js";
import { toNanoseconds, toSeconds } from "../../../engine/time/timestamp.js";
import { DRAIN, type Drained, RECORDER_PRELUDE, recorderColumns } from "./recorder.js";
import { SegmentBuilder } from "./segment-builder.js";
import type { Segment } from "./segment.js";
import type { TablePart } from "./table-part.js";

/** An event that long before the next row has all but decayed. */
const MAX_LAG_HORIZONS = 30;

const FULL = new Error("The event table is full.");

/** Replays a part through the recorder, up to the last of these rows or the limit on events. */
export async function recordTable(
  { request, sampling }: TablePart,
  seconds: Float64Array,
  emit: (segment: Segment) => void,
): Promise<void> {
  const end =
    toNanoseconds(Math.ceil(seconds[seconds.length - 1]) + 1) +
    BigInt(Math.round(request.horizonsS[0] * 1e9));
  const recording = {
    ...request,
    columns: await recorderColumns(),
    clock: { ...request.clock, period: sampling.period * sampling.stride },
    until: request.until !== undefined && request.until < end ? request.until : end,
  };
  const drained: Drained[] = [];
  const options = {
    prelude: RECORDER_PRELUDE,
    tap: { expression: DRAIN, receive: (lists: unknown) => void drained.push(lists as Drained) },
  };
  let builder: SegmentBuilder | undefined;

  function build({ origin }: { origin: bigint }): void {
    const onFeatureClock = (time: number): number => Math.round((time - toSeconds(origin)) * 1e6) / 1e6;
    builder ??= new SegmentBuilder(
      seconds.map(onFeatureClock),
      MAX_LAG_HORIZONS * request.horizonsS[0],
      emit,
    );
    for (const lists of drained.splice(0)) builder.add(lists);
    if (builder.events >= sampling.maxEvents) throw FULL;
  }

  try {
    const { failures } = await withBookStream(request, (stream) => replay(stream, recording, build, options));
    if (failures.length > 0) throw new WorkError(`The scan's recorder failed: ${failures[0].message}`);
    for (const lists of drained) builder?.add(lists);
  } catch (error) {
    if (error !== FULL) throw error;
  }
  builder?.flush();
}
