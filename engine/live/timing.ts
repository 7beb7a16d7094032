import { setTimeout as sleep } from "node:timers/promises";
import { unsignedAt } from "../data/records/int64.js";
import { RECORD_WORDS, TS_RECV } from "../data/records/record.js";
import type { Clock } from "../replay/runtime/replay-request.js";
import type { FeedStep } from "./feed-step.js";
import { within } from "./sources/waits.js";
import { ageMs, isCurrent, lastTimeOf } from "./sources/wall-clock.js";

/** How much later than the last one a record may arrive, and still count before a clock row. */
const GRACE_MS = 250;
/** In a file's own time. Nobody wants to sit through a night. */
const MAX_PLAYED_SILENCE_NS = 60_000_000_000n;

const toNs = (ms: number): bigint => BigInt(Math.floor(ms * 1e6));

/** The times of the clock's rows, which are whole periods since 1970. */
function gridOf({
  period,
}: Clock): { atOrBefore(time: bigint): bigint; after(time: bigint): bigint } | undefined {
  if (period === "event") return undefined;
  const step = BigInt(period);
  return { atOrBefore: (time) => time - (time % step), after: (time) => time - (time % step) + step };
}

/** Lets stored records through at `speed` times their own, with the clock's rows between them. */
export async function* paced(
  steps: AsyncIterable<FeedStep>,
  speed: number,
  clock: Clock,
  signal: AbortSignal,
): AsyncGenerator<FeedStep> {
  const grid = gridOf(clock);
  let start = { time: 0n, atMs: 0 };
  let latest = 0n;
  const now = (): bigint => start.time + toNs((performance.now() - start.atMs) * speed);
  for await (const step of steps) {
    if (!("records" in step) || speed === Infinity) {
      yield step;
      continue;
    }
    const { records } = step;
    for (let from = 0; from < records.length && !signal.aborted;) {
      const next = unsignedAt(records, from + TS_RECV);
      if (next - latest > MAX_PLAYED_SILENCE_NS) start = { time: (latest = next), atMs: performance.now() };
      const due = now();
      if (next > due) {
        if (grid) yield { time: grid.atOrBefore(due) };
        const wake = grid && grid.after(due) < next ? grid.after(due) : next;
        await sleep(Number(wake - now()) / 1e6 / speed + 1, undefined, { signal }).catch(() => undefined);
        continue;
      }
      let to = from;
      for (
        let time;
        to < records.length && (time = unsignedAt(records, to + TS_RECV)) <= due;
        to += RECORD_WORDS
      )
        if (time > latest) latest = time;
      yield { records: records.subarray(from, to) };
      from = to;
    }
  }
}

/**
 * Adds what the passing of time means for a stream: the clock's rows while it is quiet, and word that it is stale.
 * A replay's time moves only with its records, so that a pause in its delivery changes no row.
 */
export async function* timed(
  steps: AsyncIterable<FeedStep>,
  clock: Clock,
  staleAfterS: number,
): AsyncGenerator<FeedStep> {
  const grid = gridOf(clock);
  const staleMs = staleAfterS * 1000;
  const iterator = steps[Symbol.asyncIterator]();
  /** The latest record's time and its arrival. Undefined while there is no connection. */
  let latest: { readonly time: bigint; readonly atMs: number; readonly current: boolean } | undefined;
  let leastAgeMs = Infinity;
  let stale = false;

  function* turn(isStale: boolean, why: string): Generator<FeedStep> {
    if (stale === isStale) return;
    stale = isStale;
    yield { notice: { kind: stale ? "stale" : "fresh", message: stale ? why : "The feed is fresh again." } };
  }

  for (;;) {
    const coming = iterator.next();
    // It can fail while a step of the clock's is being taken.
    coming.catch(() => undefined);
    let next = latest ? undefined : await coming;
    for (let passed = latest?.time ?? 0n; latest && !next;) {
      const ticks = grid && latest.current ? grid : undefined;
      const rowDueMs = ticks ? Number(ticks.after(passed - 1n) - latest.time) / 1e6 + GRACE_MS : Infinity;
      const dueMs = Math.min(rowDueMs, stale ? Infinity : staleMs);
      if ((next = await within(latest.atMs + dueMs - performance.now() + 1, coming))) break;
      const silentMs = performance.now() - latest.atMs;
      if (silentMs >= staleMs) yield* turn(true, `The feed is stale: nothing has come for ${staleAfterS} s.`);
      if (!ticks || silentMs < rowDueMs) continue;
      const time = ticks.atOrBefore(latest.time + toNs(silentMs - GRACE_MS));
      yield { time };
      passed = time + 1n;
    }
    if (!next || next.done) return;
    const step = next.value;
    if ("lost" in step) latest = undefined;
    if ("records" in step) {
      const time = lastTimeOf(step.records);
      latest = { time, atMs: performance.now(), current: isCurrent(time) };
      // The least age so far stands for the skew between the clocks.
      if (latest.current) leastAgeMs = Math.min(leastAgeMs, Math.max(0, ageMs(time)));
      yield* turn(
        ageMs(time) - leastAgeMs > staleMs,
        `The feed is stale: it runs over ${staleAfterS} s behind.`,
      );
    }
    yield step;
  }
}
