import { InputError } from "../engine/errors.js";
import { type Executor, WorkerLost } from "../engine/jobs/executor.js";
import { bindFeature } from "../engine/registry/bind-feature.js";
import { RESERVED_COLUMN } from "../engine/registry/declaration.js";
import type { BoundFeature, FeatureModule } from "../engine/replay/runtime/feature-module.js";
import { loadModule, ModuleError } from "../engine/registry/load-module.js";
import type { Registry } from "../engine/registry/registry.js";
import { FeatureStuck } from "../engine/replay/runtime/feature-stuck.js";
import { instrument } from "./micro/instrument.js";
import type { HookLines } from "./micro/micro-findings.js";
import { MICRO_TESTS } from "./micro/task.js";
import { finding } from "./findings/rules.js";
import { checkSource } from "./static/check-source.js";
import { largestCount } from "./static/largest-count.js";
import { memberLines } from "./static/member-lines.js";
import type { Finding, Verdict } from "./findings/verdict.js";

/** Far beyond what the limits on steps allow: these stop only what happens inside a built-in function. */
const WORKER_LIMITS = { deadlineS: 180, memoryCapMb: 1024 };

interface Setting {
  readonly executor: Executor;
  readonly registry?: Registry;
  readonly signal?: AbortSignal;
}

function loadFinding({ reason, message, line }: ModuleError, lines: HookLines): Finding {
  if (reason !== "invalid") return finding("load", reason, 1, message);
  const field = /^`(\w+)` must/.exec(message)?.[1];
  if (field) return finding("load", field === "id" ? "id" : "shape", lines.get(field) ?? 1, message);
  return finding("load", "throws", line ?? 1, `Loading the module failed: ${message}`, {
    fix: "Keep the module's top level to plain constants, functions and classes.",
  });
}

function bind(module: FeatureModule, lines: HookLines, registry?: Registry): BoundFeature | Finding {
  if (RESERVED_COLUMN.test(module.id)) {
    return finding("load", "id", lines.get("id") ?? 1, `${module.id} is a column of every row.`, {
      fix: "Choose another id.",
    });
  }
  try {
    return registry ? registry.bind(module) : bindFeature(module, {}, () => undefined);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return finding("load", "uses", lines.get("uses") ?? 1, error.message);
  }
}

async function microTest(
  bound: BoundFeature,
  lines: HookLines,
  { executor, signal }: Setting,
): Promise<Finding[]> {
  const createLine = lines.get("create") ?? 1;
  const feature = { ...bound, module: { ...bound.module, code: instrument(bound.module.code, createLine) } };
  const count = largestCount(bound.module.source);
  const attempt = (): Promise<Finding[]> =>
    executor.run(MICRO_TESTS, { feature, lines, count }, { ...WORKER_LIMITS, signal });
  try {
    // A worker can also be killed by a person or by the system, which is no fault of the candidate's.
    return await attempt().catch((error: unknown) => {
      if (error instanceof WorkerLost && error.reason === "crash") return attempt();
      throw error;
    });
  } catch (error) {
    if (error instanceof FeatureStuck)
      return [finding("micro-test", "timeout", createLine, error.failure.message)];
    if (!(error instanceof WorkerLost)) throw error;
    return [
      finding("micro-test", error.reason === "deadline" ? "timeout" : "memory", createLine, error.message),
    ];
  }
}

/** Static checks, then loading, then micro-tests. The first stage with findings is the last. */
export async function runStages(source: string, setting: Setting): Promise<Verdict> {
  setting.signal?.throwIfAborted();
  const refusals = checkSource(source);
  if (refusals.length > 0) return { accepted: false, findings: refusals };

  const lines = memberLines(source);
  const module = await loadModule(source, setting.executor).catch((error: unknown) => {
    if (error instanceof ModuleError) return error;
    throw error;
  });
  if (module instanceof ModuleError) return { accepted: false, findings: [loadFinding(module, lines)] };
  const bound = bind(module, lines, setting.registry);
  const findings = "rule" in bound ? [bound] : await microTest(bound, lines, setting);
  return { accepted: findings.length === 0, findings, module };
}
