import { z } from "zod";
import { fixForKey } from "./problems-of-keys.js";
import type { KeyPath } from "./yaml-source.js";

/** Something wrong with one key, as a sentence that names the key. */
export interface Problem {
  readonly path: KeyPath;
  readonly text: string;
}

const KINDS: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "`true` or `false`",
  array: "a list",
  object: "a set of `key: value` lines",
  record: "a set of `key: value` lines",
};

const EXAMPLES: Readonly<Record<string, string>> = {
  id: "id: my_experiment",
  data_paths: "data_paths: [data/*.mbo.dbn.zst]",
  target_s: "target_s: [10, 60]",
};

/** Keys whose wrong value may well be a secret, which a message must not repeat. */
const SECRET_BY_MISTAKE = /_(env|url)$/;

/** Checks a value against a schema, and words what is wrong for the person who wrote it. */
export function check<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): { data: z.output<Schema> } | { problems: Problem[] } {
  const options = { error: requirementOf, reportInput: true };
  const first = schema.safeParse(value, options);
  if (first.success) return { data: first.data };
  const quoted = first.error.issues.filter(isQuotedNumber);
  const result = schema.safeParse(
    quoted.reduce((mended, { path }) => withNumberAt(mended, path), value),
    options,
  );
  return result.success ? { data: result.data } : { problems: problemsOf(result.error.issues, [], schema) };
}

function isQuotedNumber(issue: z.core.$ZodIssue): boolean {
  const wantsNumber = issue.code === "invalid_type" && issue.expected === "number";
  return (
    wantsNumber && typeof issue.input === "string" && /^\s*[-+]?\d*\.?\d+(e[-+]?\d+)?\s*$/i.test(issue.input)
  );
}

function withNumberAt(value: unknown, [step, ...rest]: KeyPath): unknown {
  if (typeof value !== "object" || value === null) return Number(value);
  if (Array.isArray(value))
    return value.map((item: unknown, index) => (index === step ? withNumberAt(item, rest) : item));
  // A single item that stands for a list has an index in the path, but none in the value.
  if (typeof step === "number") return withNumberAt(value, rest);
  return { ...value, [step]: withNumberAt(Reflect.get(value, step), rest) };
}

/** Only here is the schema that raised an issue at hand, so an unknown key's message carries the known ones. */
function requirementOf(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys":
      return issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape).join(" ") : "";
    case "invalid_type":
      return `must be ${KINDS[issue.expected] ?? issue.expected}`;
    case "invalid_value":
      return `must be ${issue.values.map((value) => `\`${String(value)}\``).join(" or ")}`;
    case "too_small":
      if (issue.origin !== "number") return issue.minimum === 1 ? "must not be empty" : undefined;
      return `must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
    case "too_big":
      if (issue.origin !== "number") return undefined;
      return `must be ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}`;
    default:
      return undefined;
  }
}

function problemsOf(issues: readonly z.core.$ZodIssue[], within: KeyPath, whole: z.ZodType): Problem[] {
  return issues.flatMap((issue) => {
    const path = [...within, ...issue.path];
    if (issue.code === "unrecognized_keys")
      return issue.keys.map((key) => unknownKey(path, key, issue.message, whole));
    if (issue.code === "invalid_union") {
      const isOtherKind = (inner: z.core.$ZodIssue): boolean =>
        inner.code === "invalid_type" && inner.path.length === 0;
      const meant = issue.errors.find((branch) => !branch.some(isOtherKind)) ?? issue.errors[0];
      if (meant) return problemsOf(meant, path, whole);
    }
    return [{ path, text: sentenceFor(issue, path) }];
  });
}

function unknownKey(parent: KeyPath, key: string, known: string, whole: z.ZodType): Problem {
  const path = [...parent, key];
  const fix = fixForKey(key, known ? known.split(" ") : [], whole);
  return { path, text: `${spell(path)} is not a known key. ${fix}` };
}

function sentenceFor({ code, input, message }: z.core.$ZodIssue, path: KeyPath): string {
  if (input === undefined && code !== "custom") {
    const example = path.length === 1 ? EXAMPLES[String(path[0])] : undefined;
    return `${spell(path)} is missing. Add ${example ? `a line such as \`${example}\`` : "it"}.`;
  }
  const requirement = message.replace(/\.$/, "");
  if (!/^(must|names) /.test(requirement)) return `${spell(path)}: ${requirement}.`;
  const shown = SECRET_BY_MISTAKE.test(String(path.at(-1))) ? undefined : quote(input);
  return `${spell(path)} ${requirement}${shown ? `, but is ${shown}` : ""}.`;
}

function quote(input: unknown): string | undefined {
  if (typeof input === "string") return JSON.stringify(input.slice(0, 60));
  return typeof input === "number" ? String(input) : undefined;
}

function spell(path: KeyPath): string {
  return `\`${path
    .filter((step) => typeof step === "string")
    .join(".")
    .slice(0, 100)}\``;
}
