import { InputError } from "../errors.js";
import { type Executor, type Task, WorkerLost } from "../jobs/executor.js";
import { FeatureStuck } from "../replay/runtime/feature-stuck.js";
import type { FeatureModule } from "../replay/runtime/feature-module.js";
import type load from "./load-module.task.js";

const LOAD: Task<typeof load> = { module: "engine/registry/load-module" };
const LIMITS = { deadlineS: 30, memoryCapMb: 512 };

/** A module does not compile, does not load, or declares something that is not a feature. */
export class ModuleError extends InputError {
  override readonly name: string = "ModuleError";
  readonly reason: "invalid" | "timeout" | "memory";
  readonly line: number | undefined;

  constructor(reason: ModuleError["reason"], message: string, line?: number) {
    super(message);
    this.reason = reason;
    this.line = line;
  }
}

/** Makes source ready to run. It judges nothing: that is the gatekeeper's job. */
export async function loadModule(source: string, executor: Executor): Promise<FeatureModule> {
  const loaded = await executor.run(LOAD, { source }, LIMITS).catch((error: unknown) => {
    const cause =
      error instanceof FeatureStuck ? error.failure.cause : error instanceof WorkerLost && error.reason;
    if (cause === false || cause === "crash") throw error;
    throw cause === "memory"
      ? new ModuleError("memory", "The module's top level ran out of memory. Keep its work inside `create`.")
      : new ModuleError("timeout", "The module's top level never finished. Keep its work inside `create`.");
  });
  if ("module" in loaded) return loaded.module;
  throw new ModuleError("invalid", loaded.message, loaded.line);
}
