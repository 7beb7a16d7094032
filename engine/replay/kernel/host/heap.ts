import { HEAP_TOP, OUT_OF_MEMORY } from "../../book/layout.js";
import { refuse } from "./imports.js";

const PAGE_BITS = 16;
export const CACHE_LINE = 64;

/** The top is kept in memory, not in a global, so that instances which share a memory share its heap. */
export function startHeap(address: usize): void {
  store<usize>(HEAP_TOP, address);
}

/** Zeroed, and on a cache line. Nothing is ever freed: a book reuses what it has, and grows by doubling. */
export function allocate(bytes: usize): usize {
  const start = (load<usize>(HEAP_TOP) + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
  const lacking = i32(((start + bytes) >> PAGE_BITS) + 1) - memory.size();
  if (lacking > 0 && memory.grow(max(lacking, memory.size() >> 3)) < 0 && memory.grow(lacking) < 0) {
    refuse(OUT_OF_MEMORY);
  }
  store<usize>(HEAP_TOP, start + bytes);
  memory.fill(start, 0, bytes);
  return start;
}

export function make<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}
