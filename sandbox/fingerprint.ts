import { ts } from "ts-morph";
import { sha256 } from "../engine/storage/local/hash.js";
import { isWrapper } from "./static/syntax/syntax-tree.js";

const LABELS = new Set(["id", "hypothesis", "reference"]);

function isErased(node: ts.Node): boolean {
  const isLabel =
    ts.isPropertyAssignment(node) &&
    LABELS.has(node.name.getText().replace(/["']/g, "")) &&
    ts.isCallExpression(node.parent.parent) &&
    node.parent.parent.expression.getText() === "defineFeature";
  return (
    isLabel ||
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
    ts.isTypeParameterDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isEmptyStatement(node) ||
    node.kind === ts.SyntaxKind.EndOfFileToken
  );
}

function declaredNames(node: ts.Node, names: Set<string> = new Set()): Set<string> {
  const declares =
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isBindingElement(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node);
  if (declares && node.name && ts.isIdentifier(node.name)) names.add(node.name.text);
  if (!isErased(node)) ts.forEachChild(node, (child) => void declaredNames(child, names));
  return names;
}

function isPropertyName(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isBindingElement(parent)) return parent.propertyName === node;
  const named =
    ts.isPropertyAccessExpression(parent) || ts.isObjectLiteralElement(parent) || ts.isClassElement(parent);
  return named && parent.name === node;
}

function normalise(file: ts.SourceFile): string {
  const declared = declaredNames(file);
  const numbers = new Map<string, number>();
  const variable = (name: string): string => {
    if (!declared.has(name)) return name;
    if (!numbers.has(name)) numbers.set(name, numbers.size);
    return `#${numbers.get(name)}`;
  };

  const print = (node: ts.Node): string => {
    if (isWrapper(node)) return print(node.expression);
    if (ts.isIdentifier(node)) return isPropertyName(node) ? `.${node.text}` : variable(node.text);
    if (ts.isShorthandPropertyAssignment(node)) {
      return `${ts.SyntaxKind.PropertyAssignment}(.${node.name.text},${variable(node.name.text)})`;
    }
    if (ts.isNumericLiteral(node)) return `=${Number(node.text)}`;
    if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isPrivateIdentifier(node)) {
      return JSON.stringify(node.text);
    }
    const parts: string[] = [];
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) parts.push(`${node.operator}`);
    if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.propertyName) {
      parts.push(`.${node.name.getText()}`);
    }
    ts.forEachChild(node, (child) => void (isErased(child) || parts.push(print(child))));
    return `${node.kind}(${parts.join()})`;
  };
  return print(file);
}

/**
 * Equal for two modules that differ only in layout, comments, types, the names of variables, id,
 * hypothesis and reference. Any text has one, even text that does not parse.
 */
export function fingerprint(source: string): string {
  try {
    return sha256(normalise(ts.createSourceFile("candidate.ts", source, ts.ScriptTarget.ES2023, true)));
  } catch (error) {
    // Nested too deeply for the stack.
    if (error instanceof RangeError) return sha256(source);
    throw error;
  }
}
