// What the kernel and its callers must agree on. Both compilers read this file, so it holds only constants.

/*
 * The kernel's memory starts with cells at fixed byte addresses. Those below the first are its
 * compiler's. All above `RESERVED_BYTES` is the caller's, up to where the caller starts the heap.
 */
export const HEAP_TOP = 1024;
/** Where a caller puts one record for `apply`. */
export const SCRATCH_RECORD = 1088;
export const RESERVED_BYTES = 2048;

/*
 * The best levels are mirrored in one array of float64s, so that reading one is a single load. It has
 * three rows (prices, sizes, counts) of cells:
 *
 *   0-9 bids from the best   10-19 asks from the best   20 where deeper levels write, unread
 *
 * Two more cells say how many levels each side has.
 */
export const MIRRORED = 10;
export const BID_CELLS = 0;
export const ASK_CELLS = 10;
export const DEEP_CELL = 20;
export const MIRROR_SIZES = 21;
export const MIRROR_COUNTS = 42;
export const BID_LEVELS = 63;
export const ASK_LEVELS = 64;
export const MIRROR_LENGTH = 65;

// What a book counts.
export const UNKNOWN_CANCEL = 0;
export const UNKNOWN_MODIFY = 1;
export const DUPLICATE_ADD = 2;
export const OVER_CANCEL = 3;
export const SIDE_CHANGE = 4;
export const UNDEFINED_PRICE = 5;
export const MISSING_SIZE = 6;
export const MISSING_SIDE = 7;
export const UNKNOWN_ACTION = 8;
export const SNAPSHOT_WITHOUT_CLEAR = 9;
export const MAYBE_BAD_BOOK = 10;
export const CROSSED_BOOK = 11;
export const STALE_ORDER = 12;
export const STALE_ORDER_RESTORED = 13;
export const LATE_ADD = 14;
export const ANOMALY_KINDS = 15;

// Why the kernel cannot go on.
export const TOO_MANY_ORDERS = 0;
export const OUT_OF_MEMORY = 1;
