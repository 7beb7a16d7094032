import { ts } from "ts-morph";
import { finding } from "../../findings/rules.js";
import type { Finding } from "../../findings/verdict.js";
import { descendants, lineAt, quoted } from "../syntax/syntax-tree.js";

const MAX_SOURCE_BYTES = 32_768;
const MAX_BRACKET_DEPTH = 32;
/** Far above MAX_BRACKET_DEPTH, because each term of a sum and each `else if` adds a level. */
const MAX_TREE_DEPTH = 150;

function isBracketed(node: ts.Node): boolean {
  return (
    ts.isBlock(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node)
  );
}

export function tooDeep(line: number): Finding {
  const message = `The code nests more than ${MAX_BRACKET_DEPTH} brackets or ${MAX_TREE_DEPTH} operations deep.`;
  return finding("static", "nesting", line, message);
}

export function checkSize(source: string): Finding[] {
  const bytes = Buffer.byteLength(source);
  if (bytes <= MAX_SOURCE_BYTES) return [];
  return [
    finding("static", "source-size", 1, `The source has ${bytes} bytes; the limit is ${MAX_SOURCE_BYTES}.`),
  ];
}

/** Refuses what could overflow the type checker's stack or keep it busy, before it starts. */
export function checkComplexity(file: ts.SourceFile): Finding[] {
  const depths = new Map<ts.Node, { tree: number; brackets: number }>();
  const findings: Finding[] = [];
  for (const node of descendants(file)) {
    const above = depths.get(node.parent) ?? { tree: 0, brackets: 0 };
    const depth = { tree: above.tree + 1, brackets: above.brackets + Number(isBracketed(node)) };
    if (depth.tree > MAX_TREE_DEPTH || depth.brackets > MAX_BRACKET_DEPTH) {
      return [tooDeep(lineAt(file, node.getStart()))];
    }
    depths.set(node, depth);
    if (ts.isConditionalTypeNode(node) || ts.isTemplateLiteralTypeNode(node)) {
      const message = `${quoted(node)} is a computed type, which can take the compiler any time to work out.`;
      findings.push(finding("static", "unsupported-syntax", lineAt(file, node.getStart()), message));
    }
  }
  return findings;
}
