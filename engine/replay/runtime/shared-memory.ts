import type { KernelMemory } from "../book/kernel.js";
import { createKernelMemory } from "../book/load-kernel.js";
import { BATCH_RECORDS, FIRST_FEATURE, TICKS_PER_RECORD } from "../guest/layout.js";
import { sharedBytes, type SharedViews, SPAN_RECORDS, viewsOf } from "../guest/protocol.js";

/** Most books never outgrow this. Pages that are not touched cost nothing. */
const BOOK_BYTES = 16 << 20;
const HALF_LENGTH = 1 << 20;
const MIN_STRIDE = (TICKS_PER_RECORD + 1) * BATCH_RECORDS;

export interface SharedMemory extends SharedViews {
  readonly whole: KernelMemory;
  /** How many rows an output half holds. */
  readonly stride: number;
}

// A shared memory is freed only when both sides have collected it, so a warm worker keeps one.
let spare: SharedMemory | undefined;

export function takeSharedMemory(featureColumns: number): SharedMemory {
  const columns = FIRST_FEATURE + featureColumns;
  const fitting = Math.min(SPAN_RECORDS + MIN_STRIDE, Math.floor(HALF_LENGTH / columns) - 16);
  // An odd number of cache lines, so that the cells of one row do not compete for one cache set.
  const stride = (Math.max(MIN_STRIDE, fitting) & ~15) + 8;
  const outputLength = 2 * Math.max(HALF_LENGTH, columns * stride);
  const whole =
    spare?.output.length === outputLength
      ? spare.whole
      : createKernelMemory(sharedBytes(outputLength) + BOOK_BYTES);
  spare = undefined;
  return { whole, stride, ...viewsOf(whole.buffer, outputLength) };
}

/** Only once no isolate can write to it. */
export function releaseSharedMemory(memory: SharedMemory): void {
  spare = memory;
}
