import { Gatekeeper } from "../../sandbox/gatekeeper.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { idConflict } from "../promotion/registry-files.js";
import { readCandidate } from "../../sandbox/read-candidate.js";
import { finding } from "../../sandbox/findings/rules.js";
import type { Verdict } from "../../sandbox/findings/verdict.js";
import type { DecisionContext } from "./decision-context.js";

export interface Assessment {
  readonly source: string;
  readonly verdict: Verdict;
  /** Where the feature now is, if it was to be promoted and could be. */
  readonly promotedTo?: string;
}

/** The gatekeeper, for a person's own file. The file is read once, so what is promoted is what was assessed. */
export async function assessFile(
  context: DecisionContext,
  path: string,
  { promote }: { promote?: boolean },
): Promise<Assessment> {
  const { workspace, executor } = context;
  const source = await readCandidate(path);
  const registry = await openRegistry(workspace, executor);
  const verdict = await new Gatekeeper({ executor, registry }).assess(source);
  if (!verdict.accepted || !promote) return { source, verdict };

  const { module } = verdict;
  const conflict = idConflict(workspace, registry, module);
  if (conflict) {
    const { memberLines } = await import("../../sandbox/static/member-lines.js");
    const findings = [finding("promotion", "id-taken", memberLines(source).get("id") ?? 1, conflict)];
    return { source, verdict: { accepted: false, findings, module } };
  }
  const present = registry.list().find((entry) => entry.module.id === module.id);
  if (present) return { source, verdict, promotedTo: present.path };
  const { adopt } = await import("./decide.js");
  return { source, verdict, promotedTo: await adopt(context, registry, module) };
}
