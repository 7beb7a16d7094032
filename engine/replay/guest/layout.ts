// What the kernel, the guest and the host must agree on. The kernel's compiler reads it, so it holds only constants.

/*
 * An output half is columns of `stride` float64s:
 *
 *   0 row time   1 row mid   2 tick time   3 tick mid   4 rows before the tick   5… features
 *
 * A tick is a change of the mid: NaN while the book is invalid, and infinity for a clear.
 * Times are whole nanoseconds since an origin; see `Timebase`.
 */
export const ROW_TIME = 0;
export const ROW_MID = 1;
export const TICK_TIME = 2;
export const TICK_MID = 3;
export const TICK_ROWS = 4;
export const FIRST_FEATURE = 5;

/** The kernel replays this many records between checks for room in the output. */
export const BATCH_RECORDS = 256;

// Byte addresses, within the kernel's reserved cells.
export const CLOCK = 1152;
export const CURSOR = 1160;
export const EVENT = 1216;

// The cursor's two words say where the isolate is, so that the host can tell who hung.
export const RUNNING_FEATURE = 0;
export const RECORD_AT = 1;

// The current event starts with two words, and then three float64s.
export const EVENT_ACTION = 0;
export const EVENT_SIGN = 1;
export const EVENT_PRICE = 1;
export const EVENT_SIZE = 2;
export const EVENT_COMPLETE_TIME = 3;

// The hooks that some feature has.
export const WANTS_EVENTS = 1;
export const WANTS_BOOKS = 2;
