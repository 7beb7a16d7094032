// What the kernel, the guest and the host must agree on about a trace. The kernel's compiler reads it, so it holds only constants.

/*
 * A trace is what one call of the kernel showed to features: each call of a hook, and what the views held then.
 * In memory it is one word for each section's length in bytes, and then the sections, `SECTION_BYTES` apart:
 *
 *   VALUES        float64s   prices, sizes and counts, which the others name by index. The first is `elapsed`
 *   STEPS         1 uint16   its `STEP_` bits, and from bit 8 how many changes it makes before its calls
 *   STEP_TIMES    1 int32    nanoseconds since the last step
 *   CELLS         1 uint8    for each change, the cell of the mirror
 *   CHANGES       1 uint16   and its new value
 *   EVENT_COUNTS  1 uint16   for each step, how many events come before it
 *   EVENTS        7 uint16s  action and sign, complete time (0 for its own time), price, size, level, previous price and size
 *   EVENT_WORDS   2 int32s   for each event, nanoseconds since the last step, and its order's number or -1
 *   JOIN_TIMES    1 float64  and when that order joined its queue
 *
 * Features with no `onEvent` need nothing from `EVENT_COUNTS` on.
 */
export const VALUES = 0;
export const STEPS = 1;
export const STEP_TIMES = 2;
export const CELLS = 3;
export const CHANGES = 4;
export const EVENT_COUNTS = 5;
export const EVENTS = 6;
export const EVENT_WORDS = 7;
export const JOIN_TIMES = 8;
export const SECTIONS = 9;
export const EVENT_LENGTH = 7;

export const TRACE_HEAD_BYTES = 64;
/** Not a power of two, so that the sections do not compete for one cache set. */
export const SECTION_BYTES = (1 << 19) + 576;
export const TRACE_BYTES = TRACE_HEAD_BYTES + SECTIONS * SECTION_BYTES;

// The calls that a step makes. One with none only carries events and changes.
export const STEP_CREATES = 1;
export const STEP_BOOK = 2;
export const STEP_ROW = 4;
/** Its time is too far from the last step's, and is instead the index of the nanoseconds since the origin. */
export const STEP_JUMPS = 8;
