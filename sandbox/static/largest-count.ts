import { ts } from "ts-morph";
import { descendants } from "./syntax/syntax-tree.js";

/** Anything larger is taken for a scale or a bound that is not meant to be reached. */
const LARGEST_COUNT = 100_000;

function isFactor({ parent }: ts.Node): boolean {
  return ts.isBinaryExpression(parent) && /^[*/]=?$/.test(parent.operatorToken.getText());
}

/** The largest number in a module that could be a count or a capacity, at which its behaviour may change. */
export function largestCount(source: string): number {
  const file = ts.createSourceFile("candidate.ts", source, ts.ScriptTarget.ES2023, true);
  const numbers = descendants(file)
    .filter(ts.isNumericLiteral)
    .filter((node) => !isFactor(node))
    .map(({ text }) => Number(text));
  return Math.max(0, ...numbers.filter((number) => Number.isInteger(number) && number <= LARGEST_COUNT));
}
