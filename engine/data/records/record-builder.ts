import { Int64 } from "./int64.js";
import {
  CODES,
  F_LAST,
  HEADER,
  INSTRUMENT,
  KIND_CONTINUES,
  KIND_PLAIN,
  NO_SIDE,
  NONE,
  ORDER_ID,
  PRICE,
  RECORD_WORDS,
  type RecordChunk,
  SCALED_SIZE,
  SEQUENCE,
  SIZE,
  TS_EVENT,
  TS_RECV,
} from "./record.js";

/** No chunk that a file yields holds more records than this. */
export const CHUNK_RECORDS = 16384;

/** One record being filled in. Reuse it: a field keeps its value until it is set again. */
export class RecordDraft {
  publisher: number = 0;
  instrument: number = 0;
  /** UTC nanoseconds. */
  readonly tsRecv: Int64 = new Int64();
  readonly tsEvent: Int64 = new Int64();
  readonly orderId: Int64 = new Int64();
  /** Units of 1e-9. */
  readonly price: Int64 = new Int64();
  /** Whole units of 1/sizeScale. */
  size: number = 0;
  action: number = NONE;
  side: number = NO_SIDE;
  flags: number = 0;
  sequence: number = 0;

  /** Takes the other's times and book. */
  stampAs(other: RecordDraft): void {
    this.publisher = other.publisher;
    this.instrument = other.instrument;
    this.tsRecv.copy(other.tsRecv);
    this.tsEvent.copy(other.tsEvent);
  }
}

/** A record in plain terms, for code that is not in a hurry. */
export interface RecordFields {
  /** `ts_recv` and `ts_event`, in UTC nanoseconds. */
  readonly time: bigint;
  /** A constant from `record.ts`, as are `side`, `flags` and `kind`. */
  readonly action: number;
  readonly side?: number;
  /** In currency units. Left out or NaN: the undefined price. */
  readonly price?: number;
  /** In the units that a feature sees. */
  readonly size?: number;
  readonly orderId?: number | bigint;
  /** Default: `F_LAST`. */
  readonly flags?: number;
  readonly kind?: number;
  /** Default: 1. */
  readonly publisher?: number;
  /** Default: 1. */
  readonly instrument?: number;
  readonly sequence?: number;
}

/** Writes records in the layout of `record.ts`. Plain ones are also valid DBN records. */
export class RecordBuilder {
  readonly #sizeScale: number;
  readonly #draft: RecordDraft = new RecordDraft();
  #words: Int32Array = new Int32Array(256 * RECORD_WORDS);
  #doubles: Float64Array = new Float64Array(this.#words.buffer);
  #end: number = 0;
  #groupStart: number = 0;

  constructor(sizeScale: number = 1) {
    this.#sizeScale = sizeScale;
  }

  /** How many records wait to be taken. */
  get length(): number {
    return this.#end / RECORD_WORDS;
  }

  add(fields: RecordFields): this {
    const draft = this.#draft;
    draft.publisher = fields.publisher ?? 1;
    draft.instrument = fields.instrument ?? 1;
    draft.tsRecv.setBigInt(fields.time);
    draft.tsEvent.copy(draft.tsRecv);
    draft.orderId.setBigInt(BigInt(fields.orderId ?? 0));
    draft.price.setPrice(fields.price ?? NaN);
    draft.size = Math.round((fields.size ?? 0) * this.#sizeScale);
    draft.action = fields.action;
    draft.side = fields.side ?? NO_SIDE;
    draft.flags = fields.flags ?? F_LAST;
    draft.sequence = fields.sequence ?? 0;
    this.write(draft, fields.kind);
    return this;
  }

  /** The fast way to add a record. `kind` holds any `KIND_` bits. */
  write(draft: RecordDraft, kind: number = 0): void {
    if (this.#end === this.#words.length) this.#grow();
    const words = this.#words;
    const at = this.#end;
    words[at + HEADER] = RECORD_WORDS | ((KIND_PLAIN | kind) << 8) | (draft.publisher << 16);
    words[at + INSTRUMENT] = draft.instrument;
    put(words, at + TS_EVENT, draft.tsEvent);
    put(words, at + ORDER_ID, draft.orderId);
    put(words, at + PRICE, draft.price);
    words[at + CODES] = draft.flags | (draft.action << 16) | (draft.side << 24);
    put(words, at + TS_RECV, draft.tsRecv);
    if (this.#sizeScale === 1) {
      words[at + SIZE] = draft.size;
      words[at + SCALED_SIZE] = 0;
      words[at + SEQUENCE] = draft.sequence;
    } else {
      words[at + SIZE] = 0;
      this.#doubles[(at + SCALED_SIZE) / 2] = draft.size;
    }
    this.#end += RECORD_WORDS;
  }

  /** Marks all written since the last call as coming from one input record. Only the last keeps `F_LAST`. */
  endGroup(): void {
    for (let at = this.#groupStart; at < this.#end - RECORD_WORDS; at += RECORD_WORDS) {
      this.#words[at + HEADER] |= KIND_CONTINUES << 8;
      this.#words[at + CODES] &= ~F_LAST;
    }
    this.#groupStart = this.#end;
  }

  /** Like `endGroup`, for records that stand for no input record. They count as a part of the next. */
  endExtraGroup(): void {
    this.endGroup();
    this.#words[this.#end - RECORD_WORDS + HEADER] |= KIND_CONTINUES << 8;
  }

  /** Whether nothing has been written since `endGroup`. */
  get isGroupEmpty(): boolean {
    return this.#end === this.#groupStart;
  }

  /** Gives the latest record `F_LAST`, unless it has been taken. */
  endEvent(): void {
    if (this.#end > 0) this.#words[this.#end - RECORD_WORDS + CODES] |= F_LAST;
  }

  /** Like `take`, but a last record with no `F_LAST` stays behind, so that a later `endEvent` can reach it. */
  takeEnded(): RecordChunk {
    const last = this.#end - RECORD_WORDS;
    if (last < 0 || (this.#words[last + CODES] & F_LAST) !== 0) return this.take();
    const chunk = this.#words.slice(0, last);
    this.#words.copyWithin(0, last, this.#end);
    this.#end = this.#groupStart = RECORD_WORDS;
    return chunk;
  }

  /** Hands over the records and starts again. The next write reuses their memory. */
  take(): RecordChunk {
    const chunk = this.#words.subarray(0, this.#end);
    this.#end = this.#groupStart = 0;
    return chunk;
  }

  #grow(): void {
    const words = new Int32Array(this.#words.length * 2);
    words.set(this.#words);
    this.#words = words;
    this.#doubles = new Float64Array(words.buffer);
  }
}

function put(words: Int32Array, at: number, value: Int64): void {
  words[at] = value.low;
  words[at + 1] = value.high;
}

/** Cuts records into chunks of at most `CHUNK_RECORDS`, without copying. */
export function* splitChunk(records: RecordChunk): Generator<RecordChunk> {
  const step = CHUNK_RECORDS * RECORD_WORDS;
  for (let at = 0; at < records.length; at += step) yield records.subarray(at, at + step);
}
