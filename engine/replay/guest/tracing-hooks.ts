import type { Exports, Hooks } from "../book/kernel.js";
import { WANTS_BOOKS, WANTS_EVENTS } from "./layout.js";
import { STEP_BOOK, STEP_CREATES, STEP_ROW } from "./trace-layout.js";

/** Hooks that have each call written to the trace first. They want every call, since later features may. */
export function tracingHooks(hooks: Hooks, { traceStep, traceEvent }: Exports): Hooks {
  return {
    ...hooks,
    createFeatures() {
      traceStep(STEP_CREATES);
      return hooks.createFeatures() | WANTS_EVENTS | WANTS_BOOKS;
    },
    onEvent() {
      traceEvent();
      hooks.onEvent();
    },
    onBook() {
      traceStep(STEP_BOOK);
      hooks.onBook();
    },
    values(at) {
      traceStep(STEP_ROW);
      hooks.values(at);
    },
    onBookThenValues(at) {
      traceStep(STEP_BOOK | STEP_ROW);
      hooks.onBookThenValues(at);
    },
  };
}
