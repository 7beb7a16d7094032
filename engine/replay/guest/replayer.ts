import { type Exports, instantiate, type KernelCode, type KernelMemory } from "../book/kernel.js";
import { OrderBook } from "../book/order-book.js";
import { InputError } from "../../errors.js";
import { createBookView } from "./book-view.js";
import { createEventView } from "./event-view.js";
import { FeatureSet } from "./feature-set.js";
import { RUNNING_FEATURE, WANTS_EVENTS } from "./layout.js";
import { freezeDeeply } from "./lockdown.js";
import {
  type Advance,
  type GuestBookReport,
  type FilePlan,
  NO_FEATURE,
  type ReplayPlan,
  RELATED_SIZE_SCALE,
  sharedBytes,
  viewsOf,
} from "./protocol.js";
import { Timebase } from "./timebase.js";
import { createTracePlayer } from "./trace-player.js";
import { tracingHooks } from "./tracing-hooks.js";

export interface GuestReplayer {
  /** Begins a file. Nothing of an earlier one is left but the compiled code. */
  restart(file: FilePlan): void;
  /** Replays the records between two word offsets, or as many as fit the output half at `base`. */
  advance(from: number, to: number, base: number): Advance;
  /** Takes the last rows, or those up to a UTC time. With a time, `at` is 0 if the output filled first. */
  finish(base: number, time?: bigint): Advance;
  /** Plays a trace in place of records. False if a feature, whom the cursor then names, failed or asked for more than it holds. */
  play(fromStart: boolean, hasEvents: boolean): boolean;
  report(): GuestBookReport;
}

/** Joins the kernel's loop to the features. */
export function createGuestReplayer(plan: ReplayPlan, code: KernelCode, memory: KernelMemory): GuestReplayer {
  const views = viewsOf(memory.buffer, plan.outputLength);
  const { records, output, cursor, clock } = views;

  // The loop needs the features, which need the book. So one instance answers them, and a second one loops.
  const kernel = instantiate(code, memory);
  kernel.exports.startHeap(sharedBytes(plan.outputLength));
  const book = new OrderBook(kernel, plan.sizeScale, plan.strict);
  const others = plan.delays.map(() => new OrderBook(kernel, RELATED_SIZE_SCALE, plan.strict));
  let source: FilePlan["source"] = "records";
  let wantedBook = NO_FEATURE;
  const [main, ...related] = [book, ...others].map((each) => {
    const whole = (): OrderBook => (source === "traces" ? refuseBook() : each);
    return { book: createBookView(each.mirror, whole, clock), event: createEventView(whole, views) };
  });
  freezeDeeply([main, ...related]);
  const features = new FeatureSet(plan, views, main, related);
  const player = createTracePlayer(features.hooks, views, book.mirror, plan.stride);
  // The loop's state is in the memory, so either instance can run it.
  const plainLoop = instantiate(code, memory, features.hooks).exports;
  let tracingLoop: Exports | undefined;
  let loop = plainLoop;
  const { stride, period, maxGap, maxSpreadBps } = plan;
  loop.createReplayer(
    book.address,
    records.byteOffset,
    output.byteOffset,
    stride,
    period,
    maxGap,
    maxSpreadBps,
  );

  others.forEach(({ address }, index) =>
    loop.addRelated(address, index, views.inboxes[index].byteOffset, plan.delays[index]),
  );

  let timebase = new Timebase({ origin: 0n, source });
  let stopped = false;
  let outOfReach = false;

  /** A feature can catch this, so it is noted too. */
  function refuseBook(): never {
    wantedBook = cursor[RUNNING_FEATURE];
    throw new RangeError("A trace does not hold that.");
  }

  function answer(base: number, work: () => number): Advance {
    let at = 0;
    let refusal: string | undefined;
    try {
      if (outOfReach) timebase.moveUpTo(loop.reached());
      loop.prepare(base, timebase.origin, timebase.elapsedS, timebase.limit);
      at = work();
      if (source === "traced records") loop.traceStep(0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal = error.message;
    }
    cursor[RUNNING_FEATURE] = NO_FEATURE;
    const [haltedAt, latest] = [loop.haltedAt(), loop.reached()];
    stopped ||= haltedAt >= 0n && timebase.isPastEnd(haltedAt);
    outOfReach = haltedAt >= 0n && !stopped;
    const { origin } = timebase;
    const reached = latest < 0n ? -1 : Number(latest - origin);
    const failures = features.failures.splice(0);
    return { at, origin, rows: loop.rows(), ticks: loop.ticks(), reached, stopped, failures, refusal };
  }

  function finish(): number {
    loop.finishStream();
    return 0;
  }

  return {
    restart(file) {
      timebase = new Timebase(file);
      stopped = outOfReach = false;
      features.restart();
      source = file.source;
      wantedBook = NO_FEATURE;
      const traces = source === "traced records";
      loop = traces
        ? (tracingLoop ??= instantiate(code, memory, tracingHooks(features.hooks, plainLoop)).exports)
        : plainLoop;
      plainLoop.restartAt(file.origin, traces ? views.traceLengths.byteOffset : 0);
    },
    play(fromStart, hasEvents) {
      const wants = player(fromStart);
      const failed = features.failures.splice(0).at(0)?.feature ?? wantedBook;
      cursor[RUNNING_FEATURE] = failed;
      return failed === NO_FEATURE && (hasEvents || (wants & WANTS_EVENTS) === 0);
    },
    advance: (from, to, base) => answer(base, () => loop.replayRecords(from, to)),
    finish: (base, time) => answer(base, time === undefined ? finish : () => loop.passTime(time)),
    report() {
      const backwards = loop.backwardRecords();
      return {
        anomalies: { ...book.anomalies(), ...(backwards > 0 && { time_backwards: backwards }) },
        partialRecords: loop.partialRecords(),
        levelOnly: book.levelOnly,
        validEvents: loop.validEvents(),
      };
    },
  };
}
