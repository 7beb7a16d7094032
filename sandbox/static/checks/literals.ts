import { ts } from "ts-morph";
import type { Inspection } from "../syntax/inspection.js";
import { descendants, memberName } from "../syntax/syntax-tree.js";

const MAX_TABLE_ENTRIES = 64;
/** Not counting 0, 1 and 2, of which ordinary code is full. */
const MAX_NUMBERS = 256;
const MAX_TEXT_LENGTH = 200;
const MAX_TOTAL_TEXT_LENGTH = 2000;

function isEntry(node: ts.Node): boolean {
  const isBoolean = node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword;
  return isBoolean || ts.isLiteralExpression(node);
}

/** The literals in a table and its inner tables. Code inside it is not data. */
function countEntries(node: ts.Node): number {
  if (ts.isFunctionLike(node)) return 0;
  let count = Number(isEntry(node));
  ts.forEachChild(node, (child) => void (count += countEntries(child)));
  return count;
}

function isTable(node: ts.Node): boolean {
  return (
    ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isCallOrNewExpression(node)
  );
}

function findLargeTable(inspection: Inspection): [ts.Node, string] | undefined {
  const table = inspection.nodes.findLast((node) => isTable(node) && countEntries(node) > MAX_TABLE_ENTRIES);
  return (
    table && [table, `This table has ${countEntries(table)} entries; the limit is ${MAX_TABLE_ENTRIES}.`]
  );
}

function findManyNumbers(inspection: Inspection): [ts.Node, string] | undefined {
  const numbers = inspection.nodes.filter((node) => ts.isNumericLiteral(node) && !/^[012]$/.test(node.text));
  if (numbers.length <= MAX_NUMBERS) return undefined;
  return [
    numbers[MAX_NUMBERS],
    `The module spells out ${numbers.length} numbers; the limit is ${MAX_NUMBERS}.`,
  ];
}

function findLongText(inspection: Inspection, prose: Set<ts.Node>): [ts.Node, string] | undefined {
  let total = 0;
  for (const node of inspection.nodes) {
    const isText = ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node);
    if (!isText || ts.isNumericLiteral(node) || prose.has(node)) continue;
    const { length } = node.text;
    total += length;
    if (length > MAX_TEXT_LENGTH)
      return [node, `This literal has ${length} characters; the limit is ${MAX_TEXT_LENGTH}.`];
    if (total > MAX_TOTAL_TEXT_LENGTH)
      return [node, `The module's strings pass ${MAX_TOTAL_TEXT_LENGTH} characters.`];
  }
  return undefined;
}

/** Bounds how much data a module can spell out, so that it cannot memorise the returns. */
export function checkLiterals(inspection: Inspection, definition?: ts.ObjectLiteralExpression): void {
  const labels = definition?.properties.filter((it) => /^(hypothesis|reference)$/.test(memberName(it) ?? ""));
  const prose = new Set(labels?.flatMap(descendants));
  const found = findLargeTable(inspection) ?? findManyNumbers(inspection) ?? findLongText(inspection, prose);
  if (found)
    inspection.report("literal-table", found[0].getStart(), `${found[1]} That much could memorise data.`);
}
