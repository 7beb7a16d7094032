import { ts } from "ts-morph";
import { type Inspection, isPrimitive } from "../syntax/inspection.js";
import { MutationSearch } from "./mutation.js";
import { callOf, isWritten, lineAt, memberName, quoted, withWrappers } from "../syntax/syntax-tree.js";

/** The function whose call runs this code. A callback of `map` or the like runs as part of its caller. */
function scopeOf(inspection: Inspection, node: ts.Node): ts.Node {
  const scope = ts.findAncestor(
    node.parent,
    (above) => ts.isFunctionLike(above) || (ts.isPropertyDeclaration(above) && !isStatic(above)),
  );
  if (!scope) return inspection.file;
  const { parent } = withWrappers(scope);
  const isCallback =
    ts.isCallExpression(parent) && inspection.originOf(inspection.calleeOf(parent)) === "language";
  return isCallback ? scopeOf(inspection, scope) : scope;
}

function isStatic(node: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static) !== 0;
}

/** The file, and the functions that it calls for an object or a closure: their variables outlive `create`. */
function lastingScopes(inspection: Inspection): Set<ts.Node> {
  const scopes = new Set<ts.Node>([inspection.file]);
  const calls = inspection.nodes.filter(ts.isCallOrNewExpression);
  for (const scope of scopes) {
    for (const call of calls) {
      if (scopeOf(inspection, call) !== scope || isPrimitive(inspection.typeOf(call))) continue;
      const callee = inspection.calleeOf(call);
      if (callee && inspection.originOf(callee) === "candidate") scopes.add(callee);
    }
  }
  return scopes;
}

function declaredName(node: ts.Node): ts.Identifier | undefined {
  const declares =
    ts.isVariableDeclaration(node) ||
    ts.isBindingElement(node) ||
    ts.isParameter(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node);
  return declares && node.name && ts.isIdentifier(node.name) ? node.name : undefined;
}

function checkVariables(inspection: Inspection): void {
  const lasting = lastingScopes(inspection);
  for (const declaration of inspection.nodes) {
    const name = declaredName(declaration);
    const scope = name && scopeOf(inspection, declaration);
    if (!name || !scope || !lasting.has(scope)) continue;

    const changes = [
      ...inspection.usesOf(name).filter(isWritten),
      ...new MutationSearch(inspection).ofBinding(name),
    ];
    // Filling a table while the module loads is no state. What a function returns is followed from its caller.
    const change = changes.find(
      (node) => scopeOf(inspection, node) !== scope && ts.findAncestor(node, (above) => above === scope),
    );
    if (!change) continue;
    const line = lineAt(inspection.file, change.getStart());
    const message = `${quoted(name)} lives outside create(), and line ${line} changes it, so it would outlast a book clear.`;
    inspection.report("module-state", name, message);
  }
}

/** `this` in `create` is the definition, and in a static method the class. There is one of each. */
function checkSharedThis(inspection: Inspection, definition: ts.ObjectLiteralExpression | undefined): void {
  for (const node of inspection.nodes) {
    if (node.kind !== ts.SyntaxKind.ThisKeyword || callOf(node)) continue;
    const owner = ts.findAncestor(node, (it) => ts.isClassElement(it) || ts.isFunctionExpression(it));
    if (!owner || !ts.isMethodDeclaration(owner)) continue;
    const isShared = isStatic(owner) || (owner.parent === definition && memberName(owner) === "create");
    const [change] = isShared ? new MutationSearch(inspection).ofValue(node) : [];
    if (change)
      inspection.report("module-state", change, `${quoted(change)} is shared by every run of create().`);
  }
}

/** Nothing that outlives `create` may change once the module has loaded. */
export function checkModuleState(inspection: Inspection, definition?: ts.ObjectLiteralExpression): void {
  checkVariables(inspection);
  checkSharedThis(inspection, definition);
}
