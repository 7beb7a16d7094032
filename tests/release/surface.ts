import type { Command } from "commander";
import ts from "typescript";
import { TOOLS } from "../../agent/mcp/tools.js";
import { installedPath } from "../../engine/installation.js";
import { createProgram } from "../../scripts/cli/program.js";

/** Each promise is "place: name", such as "touchstone run: --out=". */
type Promises = Iterable<string>;

const ENTRY_POINTS = { touchstone: "index.ts", "touchstone/feature": "engine/feature/index.ts" };
/** Users only pass these on and close them. */
const HANDLES = ["Executor", "LocalPool", "Cluster"];
/** The commands that leave their JSON to a shared module. */
const PRINTERS = {
  research: "scripts/cli/actions/run-research.ts",
  decision: "scripts/cli/actions/decision-command.ts",
};

const cli = await createProgram();
const printers = {
  ...Object.fromEntries(cli.commands.map((each) => [each.name(), `scripts/cli/commands/${each.name()}.ts`])),
  ...PRINTERS,
};

export const SURFACE_FILES = Object.values({ ...ENTRY_POINTS, ...printers }).map((path) =>
  installedPath(path),
);

/** All that this checkout offers to outside programs. `program` must hold the `SURFACE_FILES`. */
export function readSurface(program: ts.Program) {
  const checker = program.getTypeChecker();
  const file = (path: string) => program.getSourceFile(installedPath(path))!;
  const exportsOf = (path: string) => checker.getExportsOfModule(checker.getSymbolAtLocation(file(path))!);
  const experiment = exportsOf("index.ts").find(({ name }) => name === "Experiment")!;

  return new Set([
    ...Object.entries(ENTRY_POINTS).flatMap(([entry, path]) =>
      exportsOf(path).flatMap((symbol) => [...exported(checker, entry, symbol)]),
    ),
    ...usage("touchstone", cli),
    ...Object.entries(printers).flatMap(([name, path]) =>
      printedIn(file(path)).flatMap((value) => [
        ...shape(checker, `json ${name}`, checker.getTypeAtLocation(value)),
      ]),
    ),
    ...shape(checker, "yaml experiment", checker.getDeclaredTypeOfSymbol(experiment)),
    ...Object.entries(TOOLS).flatMap(([name, { input }]) => [
      `mcp: ${name}`,
      ...Object.keys(input.shape).map((key) => `mcp ${name}: ${key}`),
    ]),
  ]);
}

function* exported(checker: ts.TypeChecker, entry: string, alias: ts.Symbol): Promises {
  const { name } = alias;
  yield `import ${entry}: ${name}`;
  const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
  if (!(symbol.flags & ts.SymbolFlags.Type) || name === "pl") return;

  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const statics = symbol.flags & ts.SymbolFlags.Class ? checker.getTypeOfSymbol(symbol).getProperties() : [];
  const members = [...statics, ...type.getProperties()].filter(isPublic).map((member) => member.name);
  for (const member of members) {
    if (!HANDLES.includes(name) || ["connect", "close"].includes(member))
      yield `import ${entry} ${name}: ${member}`;
  }
}

function isPublic({ name, valueDeclaration: declaration }: ts.Symbol) {
  if (!declaration) return !["prototype", "toString", "valueOf"].includes(name);
  const hidden = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return (
    !hidden && !/^(#|__@)/.test(name) && !declaration.getSourceFile().fileName.includes("/node_modules/")
  );
}

function* usage(place: string, command: Command): Promises {
  for (const [index, { required, variadic }] of command.registeredArguments.entries())
    yield `${place}: ${required ? "argument" : "optional-argument"}-${index + 1}${variadic ? "..." : ""}`;
  for (const { short, long, required, mandatory, argChoices = [] } of command.options) {
    if (short) yield `${place}: ${short}`;
    yield `${place}: ${long}${required ? "=" : ""}${mandatory ? "(required)" : ""}`;
    for (const choice of argChoices) yield `${place}: ${long}=${choice}`;
  }
  for (const subcommand of command.commands) {
    yield `${place}: ${subcommand.name()}`;
    yield* usage(`${place} ${subcommand.name()}`, subcommand);
  }
}

function printedIn(node: ts.Node): ts.Expression[] {
  if (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "printJson")
    return [node.arguments[0]];
  const values: ts.Expression[] = [];
  node.forEachChild((child) => void values.push(...printedIn(child)));
  return values;
}

/** The keys at every depth, and the words that a value may be. */
function* shape(checker: ts.TypeChecker, place: string, type: ts.Type, around: ts.Type[] = []): Promises {
  if (around.includes(type)) return;
  const inner = (at: string, part: ts.Type) => shape(checker, at, part, [...around, type]);
  if (type.isUnion()) {
    for (const member of type.types) yield* inner(place, member);
  } else if (type.isStringLiteral()) {
    yield `${place}: "${type.value.replaceAll(" ", "␣")}"`;
  } else if (checker.isArrayLikeType(type) && type.getNumberIndexType()) {
    yield* inner(`${place}[]`, type.getNumberIndexType()!);
  } else if (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) {
    const values = type.getStringIndexType();
    if (values) yield* inner(`${place}.*`, values);
    for (const key of type.getProperties()) {
      yield `${place}: ${key.name}`;
      yield* inner(`${place}.${key.name}`, checker.getTypeOfSymbol(key));
    }
  }
}

/** A line for each place, with all of its names. */
export function formatSurface(promises: Promises) {
  const places = new Map<string, string[]>();
  for (const promise of [...new Set(promises)].sort()) {
    const [place, name] = promise.split(": ");
    places.set(place, [...(places.get(place) ?? []), name]);
  }
  const lines = [...places.keys()].sort().map((place) => `${place}: ${places.get(place)!.join(" ")}\n`);
  return lines.join("");
}

export function parseSurface(text: string) {
  const lines = text.split(/\r?\n/).filter(Boolean);
  return new Set(
    lines.flatMap((line) => {
      const [place, names] = line.split(": ");
      return names.split(" ").map((name) => `${place}: ${name}`);
    }),
  );
}
