import { ts } from "ts-morph";
import { FEATURE_ID, RESERVED_COLUMN } from "../../../engine/registry/declaration.js";
import type { Inspection } from "../syntax/inspection.js";
import { memberName, quoted, unwrapped } from "../syntax/syntax-tree.js";

/** The expression itself, or the one that the constant of that name was given. */
function resolve(inspection: Inspection, expression: ts.Node): ts.Node {
  const node = unwrapped(expression);
  const declaration = ts.isIdentifier(node) ? inspection.symbolOf(node)?.valueDeclaration : undefined;
  const initializer =
    declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  return initializer ? unwrapped(initializer) : node;
}

function isDefinition(inspection: Inspection, node: ts.Node): node is ts.CallExpression {
  if (!ts.isCallExpression(node)) return false;
  const symbol = inspection.symbolOf(node.expression);
  // If the import is missing or wrong, that has a finding of its own.
  if (inspection.originOf(symbol) === "nobody") return node.expression.getText() === "defineFeature";
  return symbol?.name === "defineFeature" && inspection.originOf(symbol) === "api";
}

function checkLabels(inspection: Inspection, definition: ts.ObjectLiteralExpression): void {
  for (const property of definition.properties.filter(ts.isPropertyAssignment)) {
    const text = resolve(inspection, property.initializer);
    if (!ts.isStringLiteralLike(text)) continue;
    const name = memberName(property);
    if (name === "id" && !FEATURE_ID.test(text.text)) {
      inspection.report("id", property, `${quoted(text)} is not a valid id.`);
    } else if (name === "id" && RESERVED_COLUMN.test(text.text)) {
      inspection.report("id", property, `${quoted(text)} is a column of every row.`, "Choose another id.");
    } else if (name === "hypothesis" && text.text.trim() === "") {
      const fix = "Say in a sentence why this should predict returns.";
      inspection.report("shape", property, "The hypothesis is empty.", fix);
    }
  }
}

/** Checks the default export, and returns the object that is given to `defineFeature` if it is spelled out. */
export function checkShape(inspection: Inspection): ts.ObjectLiteralExpression | undefined {
  const { checker, file, nodes } = inspection;
  const module = checker.getSymbolAtLocation(file);
  const declaration = module && checker.tryGetMemberInModuleExports("default", module)?.declarations?.[0];
  const definitions = nodes.filter((node) => isDefinition(inspection, node));
  if (!declaration) {
    inspection.report("shape", definitions[0]?.getStart() ?? 0, "The module has no default export.");
    return undefined;
  }

  let exported: ts.Node = declaration;
  if (ts.isExportAssignment(declaration)) exported = declaration.expression;
  if (ts.isExportSpecifier(declaration)) exported = declaration.propertyName ?? declaration.name;
  const call = resolve(inspection, exported);
  if (!isDefinition(inspection, call)) {
    inspection.report("shape", declaration.getStart(), "The default export is not a call of defineFeature.");
    return undefined;
  }
  for (const other of definitions.filter((node) => node !== call)) {
    inspection.report(
      "shape",
      other.getStart(),
      "The module defines a second feature.",
      "Keep one to a module.",
    );
  }

  const definition = call.arguments.length > 0 ? resolve(inspection, call.arguments[0]) : call;
  if (!ts.isObjectLiteralExpression(definition)) return undefined;
  checkLabels(inspection, definition);
  return definition;
}
