import { ts } from "ts-morph";
import type { Params } from "../../engine/replay/runtime/feature-module.js";

/** The object that the module's default export passes to `defineFeature`. */
function definitionOf(source: string): ts.Expression | undefined {
  try {
    const file = ts.createSourceFile("candidate.ts", source, ts.ScriptTarget.ES2023, true);
    const call = file.statements.find(ts.isExportAssignment)?.expression;
    return call && ts.isCallExpression(call) ? call.arguments[0] : undefined;
  } catch (error) {
    // Nested too deeply for the stack, which the gatekeeper will say.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function propertyOf(object: ts.Expression | undefined, name: string): ts.Expression | undefined {
  if (!object || !ts.isObjectLiteralExpression(object)) return undefined;
  const named = (property: ts.PropertyAssignment): boolean =>
    "text" in property.name && property.name.text === name;
  return object.properties.filter(ts.isPropertyAssignment).find(named)?.initializer;
}

function replace(source: string, node: ts.Node | undefined, text: string): string {
  return node ? source.slice(0, node.getStart()) + text + source.slice(node.getEnd()) : source;
}

/** The id that the module spells out, read without running it. */
export function declaredId(source: string): string | undefined {
  const id = propertyOf(definitionOf(source), "id");
  return id && ts.isStringLiteralLike(id) ? id.text : undefined;
}

/** The ids under `uses`, read without running the module. */
export function declaredUses(source: string): string[] {
  const uses = propertyOf(definitionOf(source), "uses")?.getText() ?? "";
  return [...uses.matchAll(/["'](\w+)["']/g)].map(([, id]) => id);
}

/** The module under another id, and otherwise untouched. */
export function withId(source: string, id: string): string {
  return replace(source, propertyOf(definitionOf(source), "id"), JSON.stringify(id));
}

/** The module with other defaults. A parameter that is not spelt out under `params` stays as it is. */
export function withParams(source: string, params: Params): string {
  return Object.entries(params).reduce(
    (text, [name, value]) =>
      replace(text, propertyOf(propertyOf(definitionOf(text), "params"), name), String(value)),
    source,
  );
}
