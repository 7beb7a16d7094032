import { firstRow } from "../../statistics/blocks.js";
import { STREAM_NAMES } from "../grammar/streams.js";
import { binOf } from "./bins.js";
import { type Drained, EVENT_HEAD } from "./recorder.js";
import { ATTRIBUTE_COUNT, type Events, READING_COUNT, type Segment } from "./segment.js";

/** A segment closes at whichever comes first. Decayed sums start afresh in each, so they are not small. */
const SEGMENT = { events: 500_000, rows: 20_000 };
/** Row times have lost their last digits to the epoch. */
const TIME_TOLERANCE_S = 1e-6;

function emptyEvents(count: number): Events {
  return {
    row: new Int32Array(count),
    lag: new Float32Array(count),
    sign: new Int8Array(count),
    size: new Float32Array(count),
    bins: new Uint8Array(count * ATTRIBUTE_COUNT),
  };
}

function sliceEvents({ row, lag, sign, size, bins }: Events, from: number, to: number): Events {
  return {
    row: row.subarray(from, to),
    lag: lag.subarray(from, to),
    sign: sign.subarray(from, to),
    size: size.subarray(from, to),
    bins: bins.subarray(from * ATTRIBUTE_COUNT, to * ATTRIBUTE_COUNT),
  };
}

function joinEvents(pieces: readonly Events[]): Events {
  const whole = emptyEvents(pieces.reduce((count, { row }) => count + row.length, 0));
  let at = 0;
  for (const piece of pieces) {
    for (const field of ["row", "lag", "sign", "size"] as const) whole[field].set(piece[field], at);
    whole.bins.set(piece.bins, at * ATTRIBUTE_COUNT);
    at += piece.row.length;
  }
  return whole;
}

/** Turns what the recorder drains into segments, on rows whose times are known beforehand. */
export class SegmentBuilder {
  /** In all segments so far, the open one included. */
  events = 0;
  readonly #times: Float64Array;
  readonly #maxLagS: number;
  readonly #emit: (segment: Segment) => void;
  #pieces: Events[][] = STREAM_NAMES.map(() => []);
  #readings: Float32Array[] = [];
  #firstRow = 0;
  #eventsBefore = 0;

  /** `times` are on the features' clock. An event that no row follows within `maxLagS` is left out. */
  constructor(times: Float64Array, maxLagS: number, emit: (segment: Segment) => void) {
    this.#times = times;
    this.#maxLagS = maxLagS;
    this.#emit = emit;
  }

  add(drained: Drained): void {
    this.#pieces.forEach((pieces, stream) => pieces.push(this.#eventsOf(drained[stream])));
    const rows = drained[STREAM_NAMES.length];
    for (let at = 0; at < rows.length; at += 1 + READING_COUNT) {
      while (this.#times[this.#firstRow + this.#readings.length] <= rows[at] + TIME_TOLERANCE_S) {
        this.#readings.push(new Float32Array(rows.subarray(at + 1, at + 1 + READING_COUNT)));
      }
    }
    if (this.events - this.#eventsBefore >= SEGMENT.events || this.#readings.length >= SEGMENT.rows)
      this.flush();
  }

  flush(): void {
    const rows = this.#readings.length;
    if (rows === 0) return;
    const end = this.#firstRow + rows;
    const streams = this.#pieces.map((pieces) => {
      const events = joinEvents(pieces);
      const count = events.row.findLastIndex((row) => row < end) + 1;
      pieces.splice(0, pieces.length, joinEvents([sliceEvents(events, count, events.row.length)]));
      return sliceEvents(events, 0, count);
    });
    const readings = new Float32Array(rows * READING_COUNT);
    this.#readings.forEach((values, row) => {
      for (let reading = 0; reading < READING_COUNT; reading++)
        readings[reading * rows + row] = values[reading];
    });
    this.#emit({ firstRow: this.#firstRow, rows, streams, readings });
    this.#readings = [];
    this.#firstRow = end;
    this.#eventsBefore = this.events;
  }

  #eventsOf(fields: Float64Array): Events {
    const times = this.#times;
    const width = EVENT_HEAD + ATTRIBUTE_COUNT;
    const events = emptyEvents(fields.length / width);
    let count = 0;
    let row = firstRow(times, (time) => !(time < fields[1]));
    for (let at = 0; at < fields.length; at += width) {
      // A row sees an event once the exchange event that holds it is complete.
      while (times[row] < fields[at + 1]) row++;
      const lag = times[row] - fields[at];
      if (!(lag <= this.#maxLagS) || row < this.#firstRow) continue;
      events.row[count] = row;
      events.lag[count] = lag;
      events.sign[count] = fields[at + 2];
      events.size[count] = fields[at + 3];
      for (let i = 0; i < ATTRIBUTE_COUNT; i++)
        events.bins[count * ATTRIBUTE_COUNT + i] = binOf(fields[at + EVENT_HEAD + i]);
      count++;
    }
    this.events += count;
    return sliceEvents(events, 0, count);
  }
}
