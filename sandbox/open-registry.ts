import type { Executor } from "../engine/jobs/executor.js";
import { Registry } from "../engine/registry/registry.js";
import type { Workspace } from "../engine/workspace.js";
import { Gatekeeper } from "./gatekeeper.js";
import { describeFinding } from "./findings/verdict.js";

/** The built-in features and the workspace's own. A file that is new or edited is assessed first. */
export function openRegistry(workspace: Workspace, executor: Executor): Promise<Registry> {
  async function vet(source: string, _path: string, registry: Registry): Promise<string[]> {
    const { findings } = await new Gatekeeper({ executor, registry }).assess(source);
    return findings.map(describeFinding);
  }
  return Registry.open({ workspace, executor, vet });
}
