/*
 * Every reader yields this one record. It is Databento's 56-byte MBO layout, little-endian, so that
 * the commonest format needs no conversion.
 *
 *   byte  0 length/4   1 kind    2 publisher_id   4 instrument_id   8 ts_event
 *        16 order_id  24 price (1e-9 units)      32 size
 *        36 flags     37 channel  38 action  39 side
 *        40 ts_recv   48 ts_in_delta  52 sequence
 *
 * Where a stream's `sizeScale` is not 1, bytes 48-55 hold the size instead: a float64 that counts
 * whole units of 1/sizeScale.
 */
export const RECORD_BYTES = 56;
export const RECORD_WORDS = 14;

// Offsets in 32-bit words. A 64-bit field has its low word here and its high word next.
export const HEADER = 0;
export const INSTRUMENT = 1;
export const TS_EVENT = 2;
export const ORDER_ID = 4;
export const PRICE = 6;
export const SIZE = 8;
/** Flags, channel, action and side, from the lowest byte up. */
export const CODES = 9;
export const TS_RECV = 10;
export const SCALED_SIZE = 12;
export const SEQUENCE = 13;

export const PRICE_SCALE = 1e9;
/** The high word of an undefined price. */
export const UNDEFINED_PRICE_HIGH = 0x7fffffff;
export const TWO_TO_32 = 4294967296;

// The kind byte is KIND_PLAIN plus any of the bits below it.
export const KIND_PLAIN = 0xa0;
/** The next record comes from the same input record, as when one execution becomes T, F and C. */
export const KIND_CONTINUES = 1;
/** Changes the book but is not order flow: features get no event for it. */
export const KIND_STATE_ONLY = 2;
/** Order flow that leaves the book alone, because other records carry the change. */
export const KIND_FLOW_ONLY = 4;
/** A trade that came with no side. Features get the one that the book suggests. */
export const KIND_INFER_SIDE = 8;

export const F_LAST = 128;
export const F_TOB = 64;
export const F_SNAPSHOT = 32;
export const F_MBP = 16;
export const F_BAD_TS_RECV = 8;
export const F_MAYBE_BAD_BOOK = 4;

// Actions and sides are ASCII letters.
export const ADD = 65;
export const CANCEL = 67;
export const FILL = 70;
export const MODIFY = 77;
export const NONE = 78;
export const CLEAR = 82;
export const TRADE = 84;
/**
 * `L`, for level-only data: the level at this side and price now has this size, and the order count
 * in the low word of `order_id`. Size 0 removes the level. The change reaches features as an add or a
 * cancel, net of trades, unless the record is state only or part of a snapshot.
 */
export const SET_LEVEL = 76;
/**
 * `H`: continuous trading in this book has stopped, for a halt, a pause or the auction that ends one. It
 * lasts until a `RESUME`, even across a clear. Both leave the book alone, have `F_LAST`, and may repeat.
 */
export const HALT = 72;
/** `O`: continuous trading is open again. */
export const RESUME = 79;

export const BID = 66;
export const ASK = 65;
export const NO_SIDE = 78;

/**
 * Whole records, 8-byte aligned. A chunk is borrowed: the consumer may rewrite it, and the reader
 * may reuse its memory once the next one is asked for.
 */
export type RecordChunk = Int32Array;
