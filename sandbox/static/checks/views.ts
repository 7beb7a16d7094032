import { ts } from "ts-morph";
import { alternativesOf, type Inspection } from "../syntax/inspection.js";
import {
  isAccess,
  isAssignment,
  isVariableUse,
  isWritten,
  quoted,
  unwrapped,
  withWrappers,
} from "../syntax/syntax-tree.js";

const STORING_METHOD = /^(push|unshift|set|add|splice|fill)$/;

function isView(inspection: Inspection, node: ts.Node): boolean {
  return alternativesOf(inspection.typeOf(node)).some(
    (type) =>
      /^(Book|MarketEvent)$/.test(type.getSymbol()?.name ?? "") && inspection.originOf(type.symbol) === "api",
  );
}

/** Whether a hook was handed this, as opposed to a copy that has the same type. */
function isParameter(inspection: Inspection, name: ts.Node): boolean {
  const declaration = inspection.symbolOf(name)?.valueDeclaration;
  if (!declaration || !ts.isParameter(declaration)) return false;
  const { parent } = withWrappers(declaration.parent);
  return !(ts.isCallExpression(parent) && inspection.originOf(inspection.calleeOf(parent)) === "language");
}

/** Whether `target` is still there after the function that holds `node` returns. */
function outlasts(inspection: Inspection, target: ts.Node, node: ts.Node): boolean {
  const root = unwrapped(target);
  if (isAccess(root)) return outlasts(inspection, root.expression, node);
  const declaration = ts.isIdentifier(root) ? inspection.symbolOf(root)?.valueDeclaration : undefined;
  return ts.findAncestor(declaration, ts.isFunctionLike) !== ts.findAncestor(node, ts.isFunctionLike);
}

function isKept(inspection: Inspection, expression: ts.Node): boolean {
  const node = withWrappers(expression);
  const { parent } = node;
  if (ts.isBinaryExpression(parent) && isAssignment(parent)) {
    return parent.right === node && outlasts(inspection, parent.left, node);
  }
  if (ts.isCallExpression(parent) && ts.isPropertyAccessExpression(parent.expression)) {
    const { name, expression: container } = parent.expression;
    const isBuiltIn = inspection.originOf(inspection.calleeOf(parent)) === "language";
    return isBuiltIn && STORING_METHOD.test(name.text) && outlasts(inspection, container, node);
  }
  if (ts.isArrayLiteralExpression(parent)) return isKept(inspection, parent);
  const isProperty = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
  return isProperty && isKept(inspection, parent.parent);
}

/** The book and the event are one read-only object each, which always shows the present. */
export function checkViews(inspection: Inspection): void {
  for (const name of inspection.nodes.filter(isVariableUse)) {
    if (!isParameter(inspection, name) || !isView(inspection, name)) continue;
    const { parent } = withWrappers(name);
    const isAssigned =
      ts.isCallExpression(parent) &&
      parent.expression.getText() === "Object.assign" &&
      parent.arguments[0] === name;
    if (isAssigned || (isAccess(parent) && isWritten(parent))) {
      inspection.report(
        "writes-to-book",
        parent,
        `${quoted(parent)} writes to ${quoted(name)}, which is read-only.`,
      );
    } else if (ts.isSpreadAssignment(parent)) {
      inspection.report(
        "kept-view",
        name,
        `Spreading ${quoted(name)} copies nothing: its fields are getters.`,
      );
    } else if (isKept(inspection, name)) {
      const message = `${quoted(name)} is kept for later, but it is one reused object that always shows the present.`;
      inspection.report("kept-view", name, message);
    }
  }
}
