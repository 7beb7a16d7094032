// What the kernel, the guest and the host must agree on. The kernel's compiler reads it, so it holds only constants.

/*
 * An output half is columns of `stride` float64s:
 *
 *   0 row time   1 row mid   2 tick time   3 tick mid   4 rows before the tick
 *   5 tick condition   6… features
 *
 * A tick is a change of the mid or of the book's condition. Its mid is NaN while the book has none
 * that means anything, and infinity for a clear or a halt, which no target may span.
 * Times are whole nanoseconds since an origin; see `Timebase`.
 */
export const ROW_TIME = 0;
export const ROW_MID = 1;
export const TICK_TIME = 2;
export const TICK_MID = 3;
export const TICK_ROWS = 4;
export const TICK_CONDITION = 5;
export const FIRST_FEATURE = 6;

// A book's condition. Rows on the clock are taken only from a sound one.
export const SOUND = 0;
export const FROZEN = 1;
export const SILENT = 2;
export const ONE_SIDED = 3;
export const CROSSED = 4;
export const AUCTION = 5;
export const WIDE_SPREAD = 6;
export const HALTED = 7;

/** The kernel replays this many records between checks for room in the output. */
export const BATCH_RECORDS = 256;
/** One record can follow a repair and a silence, end a snapshot, clear the book and complete an event. */
export const TICKS_PER_RECORD = 6;

// Byte addresses, within the kernel's reserved cells.
export const CLOCK = 1152;
export const CURSOR = 1160;
export const EVENT = 1216;
// The loop keeps its own state at fixed addresses too, which saves it a register and a load at each use.
export const REPLAYER = 1408;
export const SAMPLER = 1536;

// The cursor's two words say where the isolate is, so that the host can tell who hung.
export const RUNNING_FEATURE = 0;
export const RECORD_AT = 1;

// The current event starts with four words, and goes on with float64s.
export const EVENT_ACTION = 0;
export const EVENT_SIGN = 1;
export const EVENT_KNOWN = 2;
export const EVENT_PRICE = 2;
export const EVENT_SIZE = 3;
export const EVENT_COMPLETE_TIME = 4;
export const EVENT_LEVEL = 5;
export const EVENT_SIZE_AHEAD = 6;
export const EVENT_JOINED_AT = 7;
export const EVENT_PREVIOUS_PRICE = 8;
export const EVENT_PREVIOUS_SIZE = 9;
export const EVENT_ORDER_NUMBER = 10;

// Which of its order-level fields have been looked up. The last four come together.
export const KNOWS_LEVEL = 1;
export const KNOWS_SIZE_AHEAD = 2;
export const KNOWS_ORDER = 4;

// The hooks that some feature has. Each action has the bit `1 << code`, for which a shift reads the code's low five bits.
export const WANTS_BOOKS = 1;
export const WANTS_EVENTS = 0xfffffe;

/*
 * A related book's inbox is these words, and then its records. The host fills it and the kernel uses it up:
 *
 *   0, 1 the records left, as word offsets   2 the host has no more   3 the book has a mid that features may use
 */
export const INBOX_FROM = 0;
export const INBOX_TO = 1;
export const INBOX_DRY = 2;
export const INBOX_READY = 3;
export const INBOX_HEAD = 16;
