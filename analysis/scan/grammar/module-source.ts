import { linesOf, type Snippet } from "./snippet.js";
import type { Stream } from "./streams.js";

const LINE_WIDTH = 110;
/** In the order of an import list. */
const TOOLKIT = "Book DecayedStats DecayedSum defineFeature imbalance OrderChange ratio TimeAverage".split(
  " ",
);

export interface ModuleParts {
  readonly id: string;
  readonly hypothesis: string;
  /** The id of a feature that the module reads as `input`. */
  readonly uses?: string;
  /** Functions at the module's top level. */
  readonly helpers?: readonly (readonly string[])[];
  /** The events that the snippets' `own` lines are for. */
  readonly stream?: Stream;
  readonly snippets: readonly Snippet[];
  /** The body of `value`. */
  readonly value: readonly string[];
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function method(head: string, body: readonly string[]): string[] {
  return body.length > 0 ? [`${head} {`, ...indent(body), "},"] : [];
}

/** Items in braces, on one line if they fit. */
function list(before: string, items: readonly string[], after: string): string[] {
  const line = `${before}{ ${items.join(", ")} }${after}`;
  return line.length + 2 <= LINE_WIDTH
    ? [line]
    : [`${before}{`, ...indent(items.map((item) => `${item},`)), `}${after}`];
}

function ownLines({ skip, size }: Stream, snippets: readonly Snippet[]): string[] {
  const lines = linesOf(snippets, "own");
  const isNamed = size.includes("(") && lines.some((line) => line.includes("$size"));
  return [
    `if (${skip}) return;`,
    ...(isNamed ? [`const size = ${size};`] : []),
    ...lines.map((line) => line.replaceAll("$size", isNamed ? "size" : size)),
  ];
}

export function moduleSource({
  id,
  hypothesis,
  uses,
  helpers = [],
  stream,
  snippets,
  value,
}: ModuleParts): string {
  const params = snippets.flatMap((snippet) => Object.entries(snippet.params ?? {}));
  const hooks = [
    ...method("onEvent(event)", [
      ...linesOf(snippets, "watch"),
      ...(stream ? ownLines(stream, snippets) : []),
    ]),
    ...method("onBook(book)", linesOf(snippets, "onBook")),
    ...(value.length === 1
      ? [value[0].replace(/^return (.*);$/, "value: (book) => $1,")]
      : method("value(book)", value)),
  ];
  const given = params.length > 0 ? `{ ${params.map(([name]) => name).join(", ")} }` : uses ? "_params" : "";
  const create = method(`create(${given}${uses ? ", { input }" : ""})`, [
    ...linesOf(snippets, "state"),
    "return {",
    ...indent(hooks),
    "};",
  ]);
  const watchesOthers = snippets.some((snippet) => snippet.watch && snippet !== stream?.needs);
  const declaration = [
    `id: "${id}",`,
    "hypothesis:",
    `  ${JSON.stringify(hypothesis)},`,
    ...(params.length > 0
      ? list(
          "params: ",
          params.map(([name, number]) => `${name}: ${number}`),
          ",",
        )
      : []),
    ...(uses ? [`uses: { input: "${uses}" },`] : []),
    ...(stream && !watchesOthers
      ? [`actions: [${stream.actions.map((name) => `"${name}"`).join(", ")}],`]
      : []),
  ];
  const words = new Set(["defineFeature", ...[...helpers.flat(), ...create].join(" ").split(/\W+/)]);
  const imported = TOOLKIT.filter((name) => words.has(name)).map((name) =>
    name.replace(/^Book$/, "type Book"),
  );
  const blocks = [
    list("import ", imported, ' from "touchstone/feature";'),
    ...helpers,
    ["export default defineFeature({", ...indent([...declaration, ...create]), "});"],
  ];
  return `${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
