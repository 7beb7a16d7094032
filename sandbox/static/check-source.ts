import { Script } from "node:vm";
import { finding } from "../findings/rules.js";
import type { Finding } from "../findings/verdict.js";
import { FeatureProject } from "./syntax/feature-project.js";
import { checkSyntax } from "./checks/forbidden-syntax.js";
import { checkGlobals } from "./checks/globals.js";
import { Inspection } from "./syntax/inspection.js";
import { checkComplexity, checkSize, tooDeep } from "./checks/limits.js";
import { checkLiterals } from "./checks/literals.js";
import { checkModuleState } from "./checks/module-state.js";
import { checkShape } from "./checks/shape.js";
import { lineAt } from "./syntax/syntax-tree.js";
import { checkHookNames, checkTypes, describeDiagnostic } from "./checks/type-errors.js";
import { checkViews } from "./checks/views.js";

/** Over a thousand times what a check takes: a last resort against types that never resolve. */
const DEADLINE_MS = 30_000;

let project: FeatureProject | undefined;

function inspect(source: string): Finding[] {
  project ??= new FeatureProject();
  const { program, file } = project.compile(source);
  const excesses = checkComplexity(file);
  if (excesses.length > 0) return excesses;
  // Later syntax errors mostly echo the first.
  const broken = program.getSyntacticDiagnostics(file).at(0);
  if (broken) return [finding("static", "syntax", lineAt(file, broken.start), describeDiagnostic(broken))];

  const diagnostics = program.getSemanticDiagnostics(file);
  const inspection = new Inspection(program, file);
  const definition = checkShape(inspection);
  checkHookNames(inspection);
  checkSyntax(inspection);
  checkGlobals(inspection);
  checkViews(inspection);
  checkModuleState(inspection, definition);
  checkLiterals(inspection, definition);
  // Last, because it leaves out the errors that a rule has explained better.
  checkTypes(inspection, diagnostics);
  return inspection.findings;
}

const watchdog = new Script("run()");
const slot = { run: (): Finding[] => [] };

/** The static stage. It runs none of the candidate's code. */
export function checkSource(source: string): Finding[] {
  const oversize = checkSize(source);
  if (oversize.length > 0) return oversize;
  try {
    slot.run = () => inspect(source);
    const findings = watchdog.runInNewContext(slot, { timeout: DEADLINE_MS }) as Finding[];
    const distinct = new Map(findings.map((it) => [`${it.line} ${it.message}`, it]));
    return [...distinct.values()].sort((a, b) => a.line - b.line);
  } catch (error) {
    // The compiler was stopped midway, so its state cannot be trusted.
    project = undefined;
    if (error instanceof RangeError) return [tooDeep(1)];
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return [finding("static", "unsupported-syntax", 1, "The module's types take too long to check.")];
  }
}
