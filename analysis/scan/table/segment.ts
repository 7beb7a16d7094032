import { ATTRIBUTE_NAMES } from "../grammar/attributes.js";
import { MEASURE_NAMES, type MeasureName, SHAPE_LEVELS } from "../grammar/measures.js";
import type { Condition } from "../grammar/recipe.js";
import { STATE_NAMES, type StateName } from "../grammar/states.js";
import { binOf, BINS } from "./bins.js";

export const ATTRIBUTE_COUNT = ATTRIBUTE_NAMES.length;

/** One stream's events, in time order. */
export interface Events {
  /** The first of the file's rows that sees the event. */
  readonly row: Int32Array;
  /** Seconds from the event to that row. */
  readonly lag: Float32Array;
  readonly sign: Int8Array;
  /** Negative where the stream nets the event against the others. */
  readonly size: Float32Array;
  /** `ATTRIBUTE_COUNT` for each event. */
  readonly bins: Uint8Array;
}

/** A stretch of one file's event table, small enough to hold. Nothing in it depends on the baseline or on a return. */
export interface Segment {
  readonly firstRow: number;
  readonly rows: number;
  /** In the order of `STREAM_NAMES`. */
  readonly streams: readonly Events[];
  /** The book at each row, a column after the other: mid, near depth, the states, then each measure by side and level. */
  readonly readings: Float32Array;
}

export const MID_READING = 0;
export const DEPTH_READING = 1;
export const stateReading = (state: StateName): number => 2 + STATE_NAMES.indexOf(state);
export const measureReading = (measure: MeasureName, side: "bid" | "ask", level: number): number =>
  2 +
  STATE_NAMES.length +
  (2 * MEASURE_NAMES.indexOf(measure) + Number(side === "ask")) * SHAPE_LEVELS +
  level;
export const READING_COUNT = 2 + STATE_NAMES.length + 2 * MEASURE_NAMES.length * SHAPE_LEVELS;

export function readingOf({ readings, rows }: Segment, reading: number): Float32Array {
  return readings.subarray(reading * rows, (reading + 1) * rows);
}

export function bytesOf({ streams, readings }: Segment): number {
  return streams.reduce((bytes, { row }) => bytes + row.length * (13 + ATTRIBUTE_COUNT), readings.byteLength);
}

/** The indexes of the events that pass every condition. */
export function select({ row, bins }: Events, conditions: readonly Omit<Condition, "share">[]): Int32Array {
  const passing = new Int32Array(row.length);
  let count = row.length;
  for (let event = 0; event < count; event++) passing[event] = event;
  for (const { attribute, isHigh, edge } of conditions) {
    const at = ATTRIBUTE_NAMES.indexOf(attribute);
    const from = isHigh ? binOf(edge) : 1;
    const span = (isHigh ? BINS : binOf(edge)) - from;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const event = passing[i];
      passing[kept] = event;
      kept += Number((bins[event * ATTRIBUTE_COUNT + at] - from) >>> 0 < span);
    }
    count = kept;
  }
  return passing.subarray(0, count);
}
