// The book and the replay loop, in AssemblyScript. `Exports` in engine/replay/book/kernel.ts is this list as callers see it.
export * from "./book/queries.js";
export { startHeap } from "./host/heap.js";
export * from "./loop/controls.js";
export { lookUp } from "./loop/event.js";
