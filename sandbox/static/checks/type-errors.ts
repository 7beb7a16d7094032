import { ts } from "ts-morph";
import { API_MODULE } from "../syntax/feature-project.js";
import type { Inspection } from "../syntax/inspection.js";
import { memberName, quoted, withWrappers } from "../syntax/syntax-tree.js";

const MAX_MESSAGE_LENGTH = 500;
const HOOKS = ["onEvent", "onBook", "value"];

/** The first line says what is wrong and the last why; those between retrace the compiler's steps. */
export function describeDiagnostic({ messageText }: ts.Diagnostic): string {
  const lines = ts.flattenDiagnosticMessageText(messageText, "\n").split("\n");
  const kept = lines.length > 1 ? [lines[0], lines[lines.length - 1]] : lines;
  const limit = MAX_MESSAGE_LENGTH / kept.length;
  return kept
    .map((line) => (line.length > limit ? `${line.trim().slice(0, limit)}…` : line.trim()))
    .join(" ");
}

function exportsOfApi({ checker, file }: Inspection): string[] {
  const imports = file.statements.filter(ts.isImportDeclaration).map((node) => node.moduleSpecifier);
  const specifier = imports.find((node) => ts.isStringLiteral(node) && node.text === API_MODULE);
  const module = specifier && checker.getSymbolAtLocation(specifier);
  return module ? checker.getExportsOfModule(module).map(({ name }) => name) : ["defineFeature"];
}

/** Where a name was made up or not imported, says what does exist. */
function fixFor(inspection: Inspection, position: number): string | undefined {
  const node = inspection.nodes.find((it) => ts.isIdentifier(it) && it.getStart() === position);
  if (!node || inspection.originOf(inspection.symbolOf(node)) !== "nobody") return undefined;
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent) && parent.name === node) {
    const owner = inspection.typeOf(parent.expression);
    if (inspection.originOf(owner.getSymbol()) !== "api") return undefined;
    const members = owner.getProperties().filter(({ valueDeclaration: member }) => {
      return (
        member && memberName(member) && !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private)
      );
    });
    return `Use one of ${members.map(({ name }) => name).join(", ")}.`;
  }
  const names = exportsOfApi(inspection);
  if (ts.isImportSpecifier(parent)) return `"${API_MODULE}" exports ${names.sort().join(", ")}.`;
  return names.includes(node.getText()) ? `Import ${node.getText()} from "${API_MODULE}".` : undefined;
}

/** The compiler blames a hook's wrong type on the whole of `create`, in a long chain of types. */
function reportAtHook(inspection: Inspection, { start = 0, messageText }: ts.Diagnostic): boolean {
  const chain = ts.flattenDiagnosticMessageText(messageText, "\n").split("\n");
  const name = /(?:property|returned by|types of) '(onEvent|onBook|value)\b/i.exec(
    chain.slice(1).join(),
  )?.[1];
  const hook = inspection.nodes.find(
    (node) => ts.isObjectLiteralElement(node) && node.getStart() > start && name && memberName(node) === name,
  );
  if (!hook) return false;
  const message = `${name} has the wrong type. ${chain[chain.length - 1].trim().slice(0, MAX_MESSAGE_LENGTH)}`;
  const fix =
    "Write onEvent(event), onBook(book) and value(book), which returns a number: NaN if there is none yet.";
  inspection.report("type-error", hook.getStart(), message, fix);
  return true;
}

export function checkTypes(inspection: Inspection, diagnostics: readonly ts.Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    const { start = 0 } = diagnostic;
    // Before the first token there is only a `<reference>` to be wrong, which has its own finding.
    if (inspection.isReported(start) || start < inspection.file.getStart()) continue;
    if (!reportAtHook(inspection, diagnostic))
      inspection.report("type-error", start, describeDiagnostic(diagnostic), fixFor(inspection, start));
  }
}

/** The compiler lets a returned object have members to spare, so a hook with a wrong name would never run. */
export function checkHookNames(inspection: Inspection): void {
  const { checker, nodes } = inspection;
  const read = new Set(nodes.filter(ts.isPropertyAccessExpression).map(({ name }) => name.text));
  for (const literal of nodes.filter(ts.isObjectLiteralExpression)) {
    const expected = checker.getContextualType(withWrappers(literal) as ts.Expression)?.getSymbol();
    if (expected?.name !== "Feature" || inspection.originOf(expected) !== "api") continue;
    for (const member of literal.properties) {
      const name = memberName(member);
      if (!name || !member.name || HOOKS.includes(name) || read.has(name)) continue;
      if (inspection.typeOf(member).getCallSignatures().length === 0) continue;
      const fix = `The hooks are ${HOOKS.join(", ")}. For trades, test event.action in onEvent.`;
      inspection.report("shape", member.name, `${quoted(member.name)} is not a hook, so it never runs.`, fix);
    }
  }
}
