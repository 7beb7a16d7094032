import { ts } from "ts-morph";
import type { Rule } from "../../findings/rules.js";
import { alternativesOf, type Inspection, isPrimitive } from "../syntax/inspection.js";
import {
  callOf,
  isAccess,
  isVariableUse,
  isWritten,
  quoted,
  unwrapped,
  withWrappers,
} from "../syntax/syntax-tree.js";

const words = (text: string): string[] => text.split(/\s+/);

const ALLOWED = new Set(
  words(`undefined NaN Infinity isNaN isFinite parseFloat parseInt Math Number Boolean String BigInt
    Object Symbol JSON Array Map Set WeakMap WeakSet Error RangeError TypeError ArrayBuffer DataView
    Float64Array Float32Array Int32Array Int16Array Int8Array Uint32Array Uint16Array Uint8Array
    Uint8ClampedArray BigInt64Array BigUint64Array arguments`),
);

/** Globals with a rule or an explanation of their own. Any other undeclared name is a type error. */
const REFUSED: readonly [names: string[], rule: Rule, reason: string][] = [
  [words("eval Function WebAssembly"), "dynamic-code", "runs code that cannot be checked"],
  [words("Date performance Temporal Intl"), "clock", "depends on this machine's clock or settings"],
  [words("crypto"), "randomness", "gives other numbers in every run"],
  [words("Promise setTimeout setInterval setImmediate queueMicrotask"), "async", "puts work off until later"],
  [words("Reflect Proxy"), "prototype-access", "reaches into other objects"],
  [words("require module exports"), "import", "belongs to CommonJS"],
  [
    words(`process console fetch globalThis global window self document Buffer XMLHttpRequest WebSocket
      localStorage structuredClone __dirname __filename Deno Bun`),
    "forbidden-global",
    "does not exist in the sandbox",
  ],
];

/** The members that may be used, for the globals that also have members that may not. */
const MEMBERS = new Map<string, (name: string) => boolean>([
  ["Math", (name) => name !== "random"],
  [
    "ObjectConstructor",
    (name) => /^(freeze|seal|keys|values|entries|fromEntries|assign|is|hasOwn)$/.test(name),
  ],
  ["SymbolConstructor", (name) => name === "iterator"],
]);

const PROTOTYPE_KEY = /^(constructor|prototype|__proto__|__(define|lookup)[GS]etter__|callee|caller)$/;
const MACHINE_KEY = /^(toLocale\w+|localeCompare|stack)$/;

function builtInName(inspection: Inspection, type: ts.Type): string {
  return inspection.originOf(type.getSymbol()) === "language" ? type.symbol.name : "";
}

function checkName(inspection: Inspection, name: ts.Identifier): void {
  const origin = inspection.originOf(inspection.symbolOf(name));
  if (origin === "candidate" || origin === "api" || ALLOWED.has(name.text)) return;
  const refusal = REFUSED.find(([names]) => names.includes(name.text));
  if (refusal) inspection.report(refusal[1], name, `${quoted(name)} ${refusal[2]}.`);
  else if (origin === "language")
    inspection.report("forbidden-global", name, `${quoted(name)} is not allowed.`);
}

/** Handed on under another type, `Math` or `Object` would give up its refused members unseen. */
function checkHandedOn(inspection: Inspection, name: ts.Identifier): void {
  const symbol = inspection.symbolOf(name);
  if (!symbol || !MEMBERS.has(builtInName(inspection, inspection.checker.getTypeOfSymbol(symbol)))) return;
  const { parent } = withWrappers(name);
  const isAlias = ts.isVariableDeclaration(parent) && parent === name.parent && !parent.type;
  if (isAccess(parent) || isAlias) return;
  const fix = "Call its functions directly, as in Math.abs(x).";
  inspection.report("forbidden-global", name, `${quoted(name)} cannot be used as a value.`, fix);
}

function checkMember(inspection: Inspection, at: ts.Node, owner: ts.Type, key: string): void {
  const member = inspection.checker.getApparentType(owner).getProperty(key);
  const declaration = member?.valueDeclaration;
  const origin = inspection.originOf(member);
  const isOwn = origin === "candidate" && declaration && !ts.isTypeElement(declaration);
  const global = builtInName(inspection, owner);
  if (PROTOTYPE_KEY.test(key) && (!isOwn || key === "__proto__")) {
    inspection.report("prototype-access", at, `\`${key}\` leads to the language's own objects.`);
  } else if (MEMBERS.get(global)?.(key) === false) {
    if (global === "Math")
      inspection.report("randomness", at, "`Math.random` gives other numbers in every run.");
    else inspection.report("prototype-access", at, `${quoted(at)} reaches into other objects.`);
  } else if (MACHINE_KEY.test(key) && origin === "language") {
    inspection.report("forbidden-global", at, `\`${key}\` depends on this machine.`);
  }
}

/** The strings that a key can be, as far as its type and `+` tell. */
function possibleKeys(inspection: Inspection, expression: ts.Node): string[] {
  const key = unwrapped(expression);
  if (ts.isBinaryExpression(key) && key.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    const [left, right] = [key.left, key.right].map((side) => possibleKeys(inspection, side));
    return left.length === 1 && right.length === 1 ? [left[0] + right[0]] : [];
  }
  return alternativesOf(inspection.typeOf(key)).flatMap((type) =>
    type.isStringLiteral() ? [type.value] : [],
  );
}

/** A key that could be any string may fetch data, but not a function or a value of unknown type. */
function checkComputedKey(inspection: Inspection, access: ts.ElementAccessExpression, owner: ts.Type): void {
  const keys = possibleKeys(inspection, access.argumentExpression);
  for (const key of keys) checkMember(inspection, access, owner, key);
  if (keys.length > 0) return;
  if (!(inspection.typeOf(unwrapped(access.argumentExpression)).flags & ts.TypeFlags.String)) return;

  const result = inspection.checker.getTypeAtLocation(access);
  const isOpen = result.flags & ts.TypeFlags.Unknown || result.getCallSignatures().length > 0;
  if (
    isOpen ||
    owner.flags & ts.TypeFlags.Any ||
    owner.getCallSignatures().length > 0 ||
    isPrimitive(owner)
  ) {
    inspection.report("prototype-access", access, `${quoted(access)} could name any property.`);
  }
}

function checkAccess(inspection: Inspection, access: ts.AccessExpression): void {
  // An empty dictionary, which leads nowhere.
  if (
    access.getText() === "Object.create" &&
    callOf(access)
      ?.arguments?.map((it) => it.getText())
      .join() === "null"
  )
    return;
  const receiver = unwrapped(access.expression);
  const owner = inspection.typeOf(receiver);
  if (ts.isElementAccessExpression(access)) checkComputedKey(inspection, access, owner);
  else checkMember(inspection, access, owner, access.name.text);

  if (isWritten(access) && ts.isIdentifier(receiver)) {
    const origin = inspection.originOf(inspection.symbolOf(receiver));
    if (origin !== "language" && origin !== "api") return;
    const fix = "Keep your own functions and numbers in your own variables.";
    inspection.report(
      "prototype-access",
      access,
      `${quoted(receiver)} is shared and cannot be changed.`,
      fix,
    );
  }
}

function checkDestructuring(inspection: Inspection, element: ts.BindingElement): void {
  const name = element.propertyName ?? element.name;
  const keys = ts.isIdentifier(name)
    ? [name.text]
    : possibleKeys(inspection, ts.isComputedPropertyName(name) ? name.expression : name);
  for (const key of keys) checkMember(inspection, element, inspection.typeOf(element.parent), key);
}

/** The allow-list of globals and their members. Names are resolved, so a local `process` is no concern. */
export function checkGlobals(inspection: Inspection): void {
  for (const node of inspection.nodes) {
    if (isVariableUse(node)) {
      checkName(inspection, node);
      checkHandedOn(inspection, node);
    } else if (isAccess(node)) {
      checkAccess(inspection, node);
    } else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      checkDestructuring(inspection, node);
    }
  }
}
