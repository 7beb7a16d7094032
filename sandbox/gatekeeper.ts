import type { Executor } from "../engine/jobs/executor.js";
import type { Registry } from "../engine/registry/registry.js";
import type { Verdict } from "./findings/verdict.js";

export interface GatekeeperOptions {
  readonly executor: Executor;
  /** Where a candidate's `uses` are looked up. Pass a function if the registry is reopened as it grows. */
  readonly registry?: Registry | (() => Registry);
}

/** Decides whether a module is safe and sound enough to run on real data. */
export class Gatekeeper {
  readonly #options: GatekeeperOptions;

  constructor(options: GatekeeperOptions) {
    this.#options = options;
  }

  /** Whatever the source holds, the answer is a verdict. It rejects only if aborted, or if the workers fail. */
  async assess(source: string, { signal }: { signal?: AbortSignal } = {}): Promise<Verdict> {
    // The compiler takes longer to load than most commands take to run.
    const { runStages } = await import("./stages.js");
    const { executor, registry } = this.#options;
    return runStages(source, {
      executor,
      signal,
      registry: typeof registry === "function" ? registry() : registry,
    });
  }
}
