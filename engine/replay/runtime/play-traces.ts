import type { BookStream } from "../../data/records/book-stream.js";
import { FIRST_FEATURE, ROW_MID, ROW_TIME, RUNNING_FEATURE } from "../guest/layout.js";
import { EVENT_COUNTS, SECTIONS } from "../guest/trace-layout.js";
import { type FeaturePlan, guestPlanOf, planFeatures } from "./feature-plan.js";
import { GuestHalted } from "./guest.js";
import { CHUNK_TIMEOUT_MS, leaseGuest } from "./guest-lease.js";
import type { ReplayBatch, ReplayConsumer, ReplaySummary } from "./replay-batch.js";
import type { ReplayRequest } from "./replay-request.js";
import { releaseSharedMemory, takeSharedMemory } from "./shared-memory.js";

export interface TracedBatch extends Omit<ReplayBatch, "times" | "mid" | "features"> {
  readonly rows: number;
  /** Of the sections, in bytes. */
  readonly lengths: readonly number[];
}

/** The traces of a whole replay, in order. */
export interface TraceSource extends Pick<BookStream, "sizeScale" | "strict"> {
  /**
   * Fills the first sections with the next trace, and says what else its batch had.
   * After the last trace it gives the replay's summary. Undefined if what it holds is damaged.
   */
  next(sections: readonly Uint8Array[]): TracedBatch | ReplaySummary | undefined;
}

/** The keys of features that could not be played. They are not tried again in this process. */
const needBook = new Set<string>();

/** Whether traces may hold all that these features read. Only playing them can tell for sure. */
export function suitsTraces({ columns, excluded = [] }: ReplayRequest): boolean {
  const { bound, related } = planFeatures(columns, excluded);
  return related.length === 0 && !bound.some(({ key }) => needBook.has(key));
}

/**
 * Gives the batches of an earlier replay with other features' columns, and reads no record. It stops, and returns
 * undefined, before the first batch in which a feature asks for more than a trace holds or fails in any way.
 * A replay of the records then has the answer, or meets the failure and says where.
 */
export async function playTraces(
  source: TraceSource,
  request: ReplayRequest,
  consume: ReplayConsumer,
): Promise<ReplaySummary | undefined> {
  const plan = planFeatures(request.columns, request.excluded ?? []);
  const memory = takeSharedMemory(request.columns.length);
  const lease = leaseGuest(guestPlanOf(plan, [], source, request.clock, memory), memory, {});
  const hasEvents = mayHearEvents(plan);
  const sections = memory.traceSections.slice(0, hasEvents ? SECTIONS : EVENT_COUNTS);
  const { stride } = memory;
  const columns = [ROW_TIME, ROW_MID, ...plan.columns.map((_, index) => FIRST_FEATURE + index)];
  const outputs = columns.map((column) => memory.output.subarray(column * stride));
  let joined: Float64Array[] = [];

  /** With many columns the output holds fewer rows than a trace may have. */
  async function columnsOf(rows: number): Promise<Float64Array[] | undefined> {
    if (rows >= stride && !(joined[0]?.length >= rows))
      joined = outputs.map(() => new Float64Array(2 * rows));
    for (let done = 0; done <= rows; done += stride) {
      if (!(await lease.guest.call("play", [done === 0, hasEvents], CHUNK_TIMEOUT_MS))) return undefined;
      const taken = Math.min(stride, rows - done);
      if (rows >= stride)
        outputs.forEach((output, index) => joined[index].set(output.subarray(0, taken), done));
    }
    return (rows >= stride ? joined : outputs).map((column) => column.subarray(0, rows));
  }

  function giveUp(): undefined {
    const culprit = plan.bound[memory.cursor[RUNNING_FEATURE]] as FeaturePlan["bound"][number] | undefined;
    if (culprit) needBook.add(culprit.key);
    return undefined;
  }

  let idle = true;
  try {
    lease.guest.callNow("restart", { origin: 0n, source: "traces" });
    for (;;) {
      const next = source.next(sections);
      if (!next || !("lengths" in next)) return next && { ...next, failures: plan.failures };
      const { rows, lengths, ...batch } = next;
      memory.traceLengths.set(lengths);
      idle = false;
      const played = await columnsOf(rows);
      idle = true;
      if (!played) return giveUp();
      const [times, mid, ...features] = played;
      await consume({ ...batch, times, mid, features });
    }
  } catch (error) {
    if (idle || !(error instanceof GuestHalted)) throw error;
    return giveUp();
  } finally {
    lease.end(idle);
    if (idle) releaseSharedMemory(memory);
  }
}

/** A guess, which saves reading events for nobody. The guest refuses to play on if it was wrong. */
function mayHearEvents({ features }: FeaturePlan): boolean {
  return features.some(({ code }) => code.includes("onEvent"));
}
