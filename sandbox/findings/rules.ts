import { FEATURE_ID_RULE } from "../../engine/registry/declaration.js";
import type { Finding, Stage } from "./verdict.js";

/** Every rule, with its usual fix. The names are stable: programs and the ledger depend on them. */
export const RULES = {
  "source-size": "Write one idea in one short module.",
  nesting: "Give the inner parts names of their own.",
  syntax: "Send one complete TypeScript module, with no Markdown or prose around it.",
  "unsupported-syntax": "Use plain functions, classes, interfaces and constants.",
  "type-error":
    "Use only what touchstone/feature declares, and annotate the parameters of your own functions.",
  import: 'Import only from "touchstone/feature". To build on another feature, name it in `uses`.',
  "forbidden-global":
    "Remove it. A feature has numbers, Math, arrays, typed arrays, Map and Set, and no host.",
  "dynamic-code": "Write the calculation out as ordinary code.",
  clock: "Use event.time or book.time, which are seconds since a UTC midnight.",
  randomness: "Remove it: the same data must give the same values.",
  async: "Do the work at once, inside the hook, and measure delays with event.time.",
  "prototype-access": "Use ordinary properties, and a Map for keys that are computed.",
  any: "Give the real type, such as number, Book or MarketEvent.",
  suppression: "Remove the comment and fix the error that it hides.",
  "module-state": "Move it inside create(), which runs anew for each file and after a book clear.",
  "literal-table": "Compute the values from a formula with a few params.",
  "kept-view": "Copy the numbers that you need, as in `previousMid = book.mid`.",
  "writes-to-book": "Keep your own numbers in variables inside create().",
  shape:
    "End with `export default defineFeature({ id, hypothesis, create })`, where create returns { value }.",
  id: FEATURE_ID_RULE,
  "id-taken": "Give the feature another id.",
  uses: "Name only features and params that `touchstone features` lists.",
  throws: "Guard against this case, and return NaN while there is no value.",
  infinite: "Check each divisor, logarithm and exponent, and return NaN where there is no value.",
  "not-a-number": "Return a number on every path, and NaN where there is no value.",
  "no-value":
    "Look for a condition that is never met, or a NaN (an unknown age, a missing level, 0/0) in a sum.",
  "stuck-at-nan":
    "One NaN in a running total stays for ever. Skip unknown ages, missing levels and 0/0 before adding.",
  constant: "Check that the hooks update the state that value() reads, and that their conditions can be met.",
  nondeterministic: "Compute only from the events, the book and the params.",
  "impure-value":
    "Change state only in onEvent and onBook. In value(), work out decay or expiry in local variables.",
  "look-ahead": "Compute only from the events so far.",
  timeout: "Make sure that every loop ends, also on NaN, a missing level or a huge size.",
  "too-slow": "Keep running totals instead of going over the history at each event.",
  "growing-time": "Keep running totals, or go over a window of fixed length only.",
  memory: "Keep a bounded window or a decayed total.",
  "growing-memory": "Drop old entries as new ones arrive, or keep a decayed total instead.",
} as const;

export type Rule = keyof typeof RULES;

export type FindingDetails = Partial<Pick<Finding, "fix" | "scenario" | "event">>;

export function finding(
  stage: Stage,
  rule: Rule,
  line: number,
  message: string,
  details: FindingDetails = {},
): Finding {
  return { stage, rule, message, line, ...details, fix: details.fix ?? RULES[rule] };
}
