import { RESERVED_BYTES } from "../book/layout.js";
import { ADD, CANCEL, FILL, MODIFY, RECORD_WORDS, TRADE } from "../../data/records/record.js";
import type { Action } from "../../feature/core/market.js";
import { CLOCK, CURSOR, EVENT, EVENT_KNOWN, EVENT_ORDER_NUMBER, INBOX_HEAD } from "./layout.js";
import { SECTION_BYTES, SECTIONS, TRACE_BYTES, TRACE_HEAD_BYTES } from "./trace-layout.js";

export const ACTION_CODES: Readonly<Record<Action, number>> = {
  add: ADD,
  cancel: CANCEL,
  modify: MODIFY,
  trade: TRADE,
  fill: FILL,
};

export const NO_FEATURE = -1;
/** Large enough that the call across the boundary is lost in the work. */
export const SPAN_RECORDS = 32768;
const RECORDS_LENGTH = 2 * SPAN_RECORDS * RECORD_WORDS;
export const MAX_RELATED = 8;
const INBOX_LENGTH = INBOX_HEAD + 8192 * RECORD_WORDS;
/** Every related book counts its sizes in these parts of a unit. */
export const RELATED_SIZE_SCALE = 1e8;

/**
 * What the host and the isolate share of the kernel's memory. The host fills one half of `records`
 * and empties one half of `output` while the isolate works on the others.
 */
export interface SharedViews {
  readonly records: Int32Array;
  /** One for each related book that there can be. */
  readonly inboxes: readonly Int32Array[];
  readonly output: Float64Array;
  readonly cursor: Int32Array;
  /** Each section of the trace, and how many of its bytes are used. */
  readonly traceSections: readonly Uint8Array[];
  readonly traceLengths: Int32Array;
  /** The current event, as words and as float64s. */
  readonly eventWords: Int32Array;
  readonly eventCells: Float64Array;
  /** One cell: the time that features are told, in seconds. */
  readonly clock: Float64Array;
}

export function sharedBytes(outputLength: number): number {
  return RESERVED_BYTES + outputLength * 8 + (RECORDS_LENGTH + MAX_RELATED * INBOX_LENGTH) * 4 + TRACE_BYTES;
}

export function viewsOf(memory: SharedArrayBuffer, outputLength: number): SharedViews {
  const inboxesAt = RESERVED_BYTES + outputLength * 8 + RECORDS_LENGTH * 4;
  const traceAt = sharedBytes(outputLength) - TRACE_BYTES;
  return {
    traceLengths: new Int32Array(memory, traceAt, SECTIONS),
    traceSections: Array.from(
      { length: SECTIONS },
      (_, index) => new Uint8Array(memory, traceAt + TRACE_HEAD_BYTES + index * SECTION_BYTES, SECTION_BYTES),
    ),
    inboxes: Array.from(
      { length: MAX_RELATED },
      (_, index) => new Int32Array(memory, inboxesAt + index * INBOX_LENGTH * 4, INBOX_LENGTH),
    ),
    clock: new Float64Array(memory, CLOCK, 1),
    eventWords: new Int32Array(memory, EVENT, EVENT_KNOWN + 1),
    eventCells: new Float64Array(memory, EVENT, EVENT_ORDER_NUMBER + 1),
    cursor: new Int32Array(memory, CURSOR, 2),
    output: new Float64Array(memory, RESERVED_BYTES, outputLength),
    records: new Int32Array(memory, RESERVED_BYTES + outputLength * 8, RECORDS_LENGTH),
  };
}

export interface PlannedFeature {
  readonly code: string;
  readonly params: Readonly<Record<string, number>>;
  /** Indexes of earlier features, by the names that this one knows them by. */
  readonly inputs: Readonly<Record<string, number>>;
  /** The `WANTS_` bits of those for which its `onEvent` is called. */
  readonly actions: number;
  /** Its `OrderChange` is its book's shared one. */
  readonly sharesChange: boolean;
  /** The index of the related book that it watches, if it does not watch the main one. */
  readonly on?: number;
}

export interface ReplayPlan {
  /** Each comes after those that it builds on. */
  readonly features: readonly PlannedFeature[];
  /** For each output column, the index of its feature, or NO_FEATURE for a column of nulls. */
  readonly columns: readonly number[];
  /** Each related book's delay, in nanoseconds. */
  readonly delays: readonly number[];
  readonly sizeScale: number;
  /** 0 for a row per complete event. */
  readonly period: number;
  readonly maxGap: number;
  /** 0 for a limit that adapts. */
  readonly maxSpreadBps: number;
  readonly strict: boolean;
  readonly outputLength: number;
  readonly stride: number;
}

/** What differs between two files that are replayed through the same features. */
export interface FilePlan {
  /** UTC nanoseconds: the midnight before the first record. */
  readonly origin: bigint;
  /** The data is treated as ending just before this UTC time. */
  readonly until?: bigint;
  /** What the features are run on. With "traced records", each call also leaves a trace. */
  readonly source: "records" | "traced records" | "traces";
}

export type Hook = "create" | "onEvent" | "onBook" | "value";

export interface GuestFailure {
  readonly feature: number;
  readonly cause: "threw" | "not-a-number" | "infinite" | "shape" | "input-failed";
  readonly hook: Hook;
  readonly message: string;
  readonly line?: number;
  /** Seconds. */
  readonly time: number;
  /** The word offset of the record in hand. */
  readonly at: number;
}

/** The answer to one call. */
export interface Advance {
  /** The word offset of the first record that was not replayed. */
  readonly at: number;
  /** What the times in this answer count from. */
  readonly origin: bigint;
  readonly rows: number;
  readonly ticks: number;
  /** The time of the latest complete event; -1 before the first. */
  readonly reached: number;
  /** A record at or after `until` was met. */
  readonly stopped: boolean;
  readonly failures: readonly GuestFailure[];
  /** Why the book cannot go on, if it cannot. */
  readonly refusal?: string;
}

export interface GuestBookReport {
  readonly anomalies: Readonly<Record<string, number>>;
  /** A reader can make several records of one in the file. This counts all but the last of each. */
  readonly partialRecords: number;
  readonly levelOnly: boolean;
  /** How many complete events left a valid book. */
  readonly validEvents: number;
}

/** A module's own fields as JSON, unchecked; or why it could not be loaded. */
export type Declaration = { readonly json: string } | { readonly message: string; readonly line?: number };
