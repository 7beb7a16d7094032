import type { Hooks } from "../book/kernel.js";
import { ASK_CELLS, BID_CELLS } from "../book/layout.js";
import { NS_PER_SECOND } from "../../time/timestamp.js";
import {
  EVENT_ACTION,
  EVENT_COMPLETE_TIME,
  EVENT_JOINED_AT,
  EVENT_KNOWN,
  EVENT_LEVEL,
  EVENT_ORDER_NUMBER,
  EVENT_PREVIOUS_PRICE,
  EVENT_PREVIOUS_SIZE,
  EVENT_PRICE,
  EVENT_SIGN,
  EVENT_SIZE,
  KNOWS_LEVEL,
  KNOWS_ORDER,
  ROW_MID,
  ROW_TIME,
  WANTS_BOOKS,
  WANTS_EVENTS,
} from "./layout.js";
import type { SharedViews } from "./protocol.js";
import {
  CELLS,
  CHANGES,
  EVENT_COUNTS,
  EVENT_LENGTH,
  EVENT_WORDS,
  EVENTS,
  JOIN_TIMES,
  SECTION_BYTES,
  STEP_BOOK,
  STEP_CREATES,
  STEP_JUMPS,
  STEP_ROW,
  STEP_TIMES,
  STEPS,
  VALUES,
} from "./trace-layout.js";

/**
 * Plays the trace from its start, or from where it paused because the output was full. Returns the `WANTS_` bits of
 * all the features that it has made.
 */
export type TracePlayer = (fromStart: boolean) => number;

/** Puts back in the views what the kernel once put there, and makes the calls that it made. No book is built. */
export function createTracePlayer(
  hooks: Hooks,
  views: SharedViews,
  mirror: Float64Array,
  stride: number,
): TracePlayer {
  const { createFeatures, onEvent, onBook, values: takeValues, onBookThenValues } = hooks;
  const { clock, eventWords, eventCells, output, traceLengths, traceSections } = views;
  const { buffer } = clock;
  const startOf = (section: number): number => traceSections[section].byteOffset;
  const floatsOf = (section: number): Float64Array =>
    new Float64Array(buffer, startOf(section), SECTION_BYTES / 8);
  const wordsOf = (section: number): Int32Array =>
    new Int32Array(buffer, startOf(section), SECTION_BYTES / 4);
  const shortsOf = (section: number): Uint16Array =>
    new Uint16Array(buffer, startOf(section), SECTION_BYTES / 2);
  const [values, joinTimes] = [VALUES, JOIN_TIMES].map(floatsOf);
  const [stepTimes, words] = [STEP_TIMES, EVENT_WORDS].map(wordsOf);
  const [steps, changes, eventCounts, events] = [STEPS, CHANGES, EVENT_COUNTS, EVENTS].map(shortsOf);
  const cells = traceSections[CELLS];
  const [rowTimes, rowMids] = [ROW_TIME, ROW_MID].map((column) =>
    output.subarray(column * stride, (column + 1) * stride),
  );
  /** Where it paused, and the `WANTS_` bits of the present features. */
  const place = new Int32Array(4);
  /** Of the last step, in nanoseconds since the origin. */
  const steppedAt = new Float64Array(1);

  const playEvent = (event: number, wants: number): void => {
    const at = event * EVENT_LENGTH;
    const action = events[at] & 0xff;
    const seconds = values[0] + (steppedAt[0] + words[2 * event]) / NS_PER_SECOND;
    clock[0] = seconds;
    eventWords[EVENT_ACTION] = action;
    eventWords[EVENT_SIGN] = (events[at] >> 8) - 1;
    eventCells[EVENT_COMPLETE_TIME] = events[at + 1] === 0 ? seconds : values[events[at + 1]];
    eventCells[EVENT_PRICE] = values[events[at + 2]];
    eventCells[EVENT_SIZE] = values[events[at + 3]];
    if ((wants & (1 << action)) === 0) return;
    const number = words[2 * event + 1];
    eventCells[EVENT_LEVEL] = values[events[at + 4]];
    eventCells[EVENT_PREVIOUS_PRICE] = values[events[at + 5]];
    eventCells[EVENT_PREVIOUS_SIZE] = values[events[at + 6]];
    eventCells[EVENT_JOINED_AT] = joinTimes[event];
    eventCells[EVENT_ORDER_NUMBER] = number < 0 ? NaN : number;
    eventWords[EVENT_KNOWN] = KNOWS_LEVEL | KNOWS_ORDER;
    onEvent();
    eventWords[EVENT_KNOWN] = 0;
  };

  return function play(fromStart) {
    if (fromStart) {
      place.fill(0, 0, 3);
      steppedAt[0] = 0;
    }
    let step = place[0];
    let change = place[1];
    let event = place[2];
    let wants = place[3];
    let wanted = wants;
    for (let row = 0, end = traceLengths[STEPS] >> 1; step < end && row < stride; step++) {
      if (wants & WANTS_EVENTS) {
        for (const eventsEnd = event + eventCounts[step]; event < eventsEnd; event++) playEvent(event, wants);
      } else event += eventCounts[step];

      const bits = steps[step];
      for (const changesEnd = change + (bits >> 8); change < changesEnd; change++)
        mirror[cells[change]] = values[changes[change]];
      const time = bits & STEP_JUMPS ? values[stepTimes[step]] : steppedAt[0] + stepTimes[step];
      steppedAt[0] = time;
      clock[0] = values[0] + time / NS_PER_SECOND;

      if (bits & STEP_ROW) {
        rowTimes[row] = time;
        rowMids[row] = (mirror[BID_CELLS] + mirror[ASK_CELLS]) * 0.5;
        if (bits & STEP_BOOK) onBookThenValues(row++);
        else takeValues(row++);
      } else if (bits & STEP_CREATES) wanted |= wants = createFeatures();
      else if (bits & STEP_BOOK && wants & WANTS_BOOKS) onBook();
    }
    place.set([step, change, event, wants]);
    return wanted;
  };
}
