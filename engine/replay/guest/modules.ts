import * as featureApi from "../../feature/index.js";
import { compile } from "./lockdown.js";
import type { Declaration } from "./protocol.js";

/** The lines that the `Function` constructor puts before a body. */
const WRAPPER_LINES = 2;
const MAX_MESSAGE_LENGTH = 400;

/** Each call of the result runs the module afresh, and returns its default export. `replaced` must be frozen. */
export function compileModule(
  code: string,
  replaced: Partial<Record<keyof typeof featureApi, unknown>> = {},
): () => unknown {
  const api = Object.freeze({ ...featureApi, ...replaced });
  const importModule = Object.freeze((name: unknown): unknown => {
    if (name === "touchstone/feature") return api;
    throw new Error(`A feature can import only "touchstone/feature", not "${String(name)}".`);
  });
  const run = compile("exports", "require", `"use strict";${code}\n//# sourceURL=feature.ts`);
  return () => {
    const exported: { default?: unknown } = {};
    run(exported, importModule);
    return exported.default;
  };
}

export function declarationOf(code: string): Declaration {
  try {
    const { id, hypothesis, reference, params, uses, actions, create } = Object(
      compileModule(code)(),
    ) as Record<string, unknown>;
    return {
      json: JSON.stringify({ id, hypothesis, reference, params, uses, actions, create: typeof create }),
    };
  } catch (thrown) {
    return describeThrown(thrown);
  }
}

/** Anything can be thrown, and reading it can throw again. */
export function describeThrown(thrown: unknown): { message: string; line?: number } {
  try {
    const stack: unknown = thrown instanceof Error ? thrown.stack : "";
    const frame = /\bfeature\.ts:(\d+):\d+\)?$/m.exec(String(stack));
    const message = String(thrown).slice(0, MAX_MESSAGE_LENGTH);
    return frame ? { message, line: Number(frame[1]) - WRAPPER_LINES } : { message };
  } catch {
    return { message: "It threw something that is not an error." };
  }
}
