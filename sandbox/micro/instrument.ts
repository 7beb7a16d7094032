import { ts } from "ts-morph";
import { descendants, isWritten, lineAt } from "../static/syntax/syntax-tree.js";
import { FIELDS_METHOD, MONITOR } from "./monitor.js";

const FUEL = "__touchstoneFuel";

/** Roughly what the built-in methods that go over a whole list cost, in steps for each entry. */
const RECEIVER_COSTS = new Map<string, number>([
  ...["sort", "toSorted", "join"].map((name) => [name, 1] as const),
  ...["indexOf", "lastIndexOf", "includes", "reverse", "fill", "unshift"].map(
    (name) => [name, 1 / 16] as const,
  ),
  ["splice", 1 / 64],
]);
const RESULT_COSTS = new Map<string, number>([
  ...["from", "keys", "values", "entries", "flat", "split"].map((name) => [name, 1] as const),
  ...["slice", "concat", "toReversed", "toSpliced", "with"].map((name) => [name, 1 / 8] as const),
]);

/** Text to put around the code from `start` to `end`. */
interface Wrapping {
  readonly start: number;
  readonly end: number;
  readonly before: string;
  readonly after: string;
}

function around(node: ts.Node, before: string, after: string): Wrapping {
  return { start: node.getStart(), end: node.end, before, after };
}

function inside(block: ts.Node, before: string): Wrapping {
  return { start: block.getStart() + 1, end: block.end - 1, before, after: "" };
}

function lineOf(node: ts.Node): number {
  return lineAt(node.getSourceFile(), node.getStart());
}

function namesIn(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
}

/** Registers the variables of this body or block that a closure could keep alive after `create`. */
function keepers(body: ts.Node): string[] {
  const statements = ts.isBlock(body) ? body.statements.filter(ts.isVariableStatement) : [];
  const declarations = [
    ...statements.flatMap(({ declarationList }) => declarationList.declarations),
    ...(ts.isFunctionLike(body.parent) ? body.parent.parameters : []),
  ];
  if (declarations.length === 0) return [];
  const closures = descendants(body).filter((node) => ts.isFunctionLike(node) || ts.isClassLike(node));
  const mentioned = new Set(
    closures
      .flatMap(descendants)
      .filter(ts.isIdentifier)
      .map(({ text }) => text),
  );
  return declarations
    .flatMap(({ name }) => namesIn(name))
    .filter(({ text }) => mentioned.has(text))
    .map(
      (name) => `${MONITOR}.creating && ${MONITOR}.keep(${lineOf(name)}, "${name.text}", () => ${name.text})`,
    );
}

function wrapBody(body: ts.Node, calls: readonly string[]): Wrapping[] {
  if (calls.length === 0) return [];
  if (ts.isBlock(body)) return [inside(body, `${calls.join(";")};`)];
  return [
    ts.isExpression(body)
      ? around(body, `(${calls.join()},`, ")")
      : around(body, `{${calls.join(";")};`, "}"),
  ];
}

function scan(node: ts.Node, cost: number | undefined): Wrapping[] {
  return cost ? [around(node, ` ${MONITOR}.scan(${lineOf(node)}, ${cost}, `, ")")] : [];
}

function showPrivateFields(node: ts.ClassLikeDeclaration): Wrapping[] {
  const names = node.members
    .filter((member) => ts.isPropertyDeclaration(member) && !member.modifiers?.length)
    .flatMap(({ name }) => (name && ts.isPrivateIdentifier(name) ? [name.text] : []));
  const method = `;${FIELDS_METHOD}() { return { ${names.map((name) => `"${name}": this.${name}`).join()} }; }`;
  return names.length > 0 ? [{ start: node.members.pos, end: node.end - 1, before: method, after: "" }] : [];
}

function wrappingsOf(node: ts.Node): Wrapping[] {
  if (ts.isSourceFile(node)) return [];
  const { parent } = node;
  const isBody =
    (ts.isFunctionLike(parent) && "body" in parent && parent.body === node) ||
    (ts.isIterationStatement(parent, false) && parent.statement === node);
  const step = isBody ? [`--${FUEL}[0] < 0 && ${MONITOR}.refuel(${lineOf(parent)})`] : [];
  const wrappings = isBody || ts.isBlock(node) ? wrapBody(node, [...step, ...keepers(node)]) : [];

  if (ts.isClassLike(node)) wrappings.push(...showPrivateFields(node));
  if (ts.isSpreadElement(parent) && !isWritten(parent.parent)) wrappings.push(...scan(node, 1));
  if (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    !ts.isOptionalChain(node)
  ) {
    const { expression: receiver, name } = node.expression;
    wrappings.push(...scan(node, RESULT_COSTS.get(name.text)));
    if (receiver.kind !== ts.SyntaxKind.SuperKeyword)
      wrappings.push(...scan(receiver, RECEIVER_COSTS.get(name.text)));
  }
  return wrappings;
}

/** The wrappings come outermost first and in source order, so a stack closes each at the right place. */
function apply(code: string, wrappings: readonly Wrapping[]): string {
  const open: Wrapping[] = [];
  let output = "";
  let copied = 0;
  const insert = (position: number, text: string): void => {
    output += code.slice(copied, position) + text;
    copied = position;
  };
  const closeUpTo = (position: number): void => {
    for (let last = open.at(-1); last && last.end <= position; last = open.at(-1)) {
      insert(last.end, last.after);
      open.pop();
    }
  };
  for (const wrapping of wrappings) {
    closeUpTo(wrapping.start);
    insert(wrapping.start, wrapping.before);
    open.push(wrapping);
  }
  closeUpTo(code.length);
  return output + code.slice(copied);
}

/** A module's code with calls of the monitor added. Every line keeps its number. */
export function instrument(code: string, createLine: number): string {
  const file = ts.createSourceFile("candidate.js", code, ts.ScriptTarget.ES2023, true);
  const wrappings = descendants(file).flatMap(wrappingsOf);
  const counted = apply(
    code,
    wrappings.toSorted((a, b) => a.start - b.start),
  );
  return `const ${FUEL} = ${MONITOR}.fuel; ${counted}\n;exports.default = ${MONITOR}.watch(${createLine}, exports.default);`;
}
