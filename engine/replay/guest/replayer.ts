import { instantiate, type KernelCode, type KernelMemory } from "../book/kernel.js";
import { OrderBook } from "../book/order-book.js";
import { InputError } from "../../errors.js";
import { createBookView } from "./book-view.js";
import { createEventView } from "./event-view.js";
import { FeatureSet } from "./feature-set.js";
import { RUNNING_FEATURE } from "./layout.js";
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

export interface GuestReplayer {
  /** Begins a file. Nothing of an earlier one is left but the compiled code. */
  restart(file: FilePlan): void;
  /** Replays the records between two word offsets, or as many as fit the output half at `base`. */
  advance(from: number, to: number, base: number): Advance;
  /** Takes the last rows, or those up to a UTC time. With a time, `at` is 0 if the output filled first. */
  finish(base: number, time?: bigint): Advance;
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
  const [main, ...related] = [book, ...others].map((each) => ({
    book: createBookView(each, clock),
    event: createEventView(kernel, each.address, views),
  }));
  freezeDeeply([main, ...related]);
  const features = new FeatureSet(plan, views, main, related);
  const loop = instantiate(code, memory, features.hooks).exports;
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

  let timebase = new Timebase({ origin: 0n });
  let stopped = false;
  let outOfReach = false;

  function answer(base: number, work: () => number): Advance {
    let at = 0;
    let refusal: string | undefined;
    try {
      if (outOfReach) timebase.moveUpTo(loop.reached());
      loop.prepare(base, timebase.origin, timebase.elapsedS, timebase.limit);
      at = work();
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
      loop.restartAt(file.origin);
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
