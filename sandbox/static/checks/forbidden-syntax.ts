import { ts } from "ts-morph";
import { API_MODULE } from "../syntax/feature-project.js";
import { type Inspection, isPrimitive } from "../syntax/inspection.js";
import { quoted, unwrapped } from "../syntax/syntax-tree.js";

const Kind = ts.SyntaxKind;
const DIRECTIVE = /^[\s/*]*(@ts-(?:ignore|nocheck|expect-error))|^\/\/\/\s*(<reference)/m;

function checkImport(inspection: Inspection, node: ts.Node): void {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
    const from = node.moduleSpecifier;
    if (from && !(ts.isStringLiteral(from) && from.text === API_MODULE)) {
      inspection.report("import", node, `${quoted(from)} cannot be imported.`);
    }
  } else if (ts.isImportEqualsDeclaration(node) || ts.isMetaProperty(node)) {
    inspection.report("import", node, `${quoted(node)} reaches outside the module.`);
  } else if (ts.isCallExpression(node) && node.expression.kind === Kind.ImportKeyword) {
    inspection.report("dynamic-code", node, `${quoted(node)} loads code while the feature runs.`);
  }
}

/** `value as unknown as Other` is `any` by another name. An empty placeholder hides nothing. */
function isDoubleAssertion(inspection: Inspection, node: ts.Node): boolean {
  if (!ts.isAssertionExpression(node)) return false;
  const erases = node.type.kind === Kind.UnknownKeyword || node.type.kind === Kind.NeverKeyword;
  const operand = unwrapped(node);
  return erases && !ts.isLiteralExpression(operand) && !isPrimitive(inspection.typeOf(operand));
}

function isUnsupported(node: ts.Node): boolean {
  return (
    ts.isModuleDeclaration(node) ||
    ts.isDecorator(node) ||
    ts.isClassStaticBlockDeclaration(node) ||
    node.kind === Kind.AccessorKeyword ||
    node.kind === Kind.DebuggerStatement ||
    (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.Using) !== 0)
  );
}

function checkKeywords(inspection: Inspection, node: ts.Node): void {
  if (node.kind === Kind.AnyKeyword) {
    inspection.report("any", node, "`any` turns the type check off.");
  } else if (isDoubleAssertion(inspection, node)) {
    inspection.report("any", node, `${quoted(node)} turns the type check off.`);
  } else if (
    node.kind === Kind.AsyncKeyword ||
    node.kind === Kind.AwaitKeyword ||
    ts.isAwaitExpression(node)
  ) {
    inspection.report("async", node, "A feature cannot be async or await anything.");
  } else if (node.kind === Kind.DeclareKeyword && !ts.isPropertyDeclaration(node.parent)) {
    inspection.report("forbidden-global", node, `${quoted(node.parent)} claims something from outside.`);
  } else if (isUnsupported(node)) {
    inspection.report("unsupported-syntax", node, `${quoted(node)} is not supported in a feature.`);
  }
}

/** Comments lie in front of tokens, so text in a string is never taken for one. */
function checkComments(inspection: Inspection, node: ts.Node): void {
  if (ts.isJSDoc(node)) return;
  const children = node.getChildren();
  for (const child of children) checkComments(inspection, child);
  if (children.length > 0 && node.kind !== Kind.EndOfFileToken) return;

  const { text } = inspection.file;
  const comments = [ts.getLeadingCommentRanges, ts.getTrailingCommentRanges].flatMap(
    (find) => find(text, node.pos) ?? [],
  );
  for (const { pos, end } of comments) {
    const match = DIRECTIVE.exec(text.slice(pos, end));
    if (match) inspection.report("suppression", pos, `\`${match[1] ?? match[2]}\` changes what is checked.`);
  }
}

/** Imports, escapes from the type check, and syntax that a feature has no use for. */
export function checkSyntax(inspection: Inspection): void {
  for (const node of inspection.nodes) {
    checkImport(inspection, node);
    checkKeywords(inspection, node);
  }
  if (/@ts-|<reference/.test(inspection.file.text)) checkComments(inspection, inspection.file);
}
