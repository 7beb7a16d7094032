import { ts } from "ts-morph";
import { descendants, isWritten, lineAt } from "./syntax/syntax-tree.js";

/** The line on which each method, field or property is first defined, for findings that concern a whole one. */
export function memberLines(source: string): Map<string, number> {
  const file = ts.createSourceFile("candidate.ts", source, ts.ScriptTarget.ES2023, true);
  const lines = new Map<string, number>();
  const members = descendants(file).filter(
    (node): node is ts.NamedDeclaration =>
      ts.isObjectLiteralElement(node) ||
      ts.isClassElement(node) ||
      (ts.isPropertyAccessExpression(node) && isWritten(node)),
  );
  // A helper class may have a `value` too. The feature's own is in an object literal, or else comes last.
  const hooks = members.filter(
    ({ name }) => name?.getText() === "value" && !ts.isPropertyAccessExpression(name.parent),
  );
  const hook = hooks.findLast((node) => ts.isObjectLiteralElement(node)) ?? hooks.at(-1);
  for (const { name } of hook ? [hook, ...members] : members) {
    if (name && !lines.has(name.getText())) lines.set(name.getText(), lineAt(file, name.getStart()));
  }
  return lines;
}
