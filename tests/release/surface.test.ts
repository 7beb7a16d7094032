import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";
import { expect, it } from "vitest";
import { installedPath } from "../../engine/installation.js";
import { blocks, isFeature } from "../docs/manual.js";
import { compile } from "./compiler.js";
import { SURFACES } from "./releases.js";
import { formatSurface, parseSurface, readSurface, SURFACE_FILES } from "./surface.js";

/** What the next release adds. Until then it may still change. */
const UNRELEASED = installedPath("tests/release/unreleased-surface.txt");
const read = (...paths: string[]) => parseSurface(paths.map((path) => readFileSync(path, "utf8")).join(""));
const lacking = (all: Set<string>, some: Set<string>) => [...all].filter((promise) => !some.has(promise));

const examples = blocks("ts").filter((block) => !isFeature(block));
const sources = new Map(examples.map(({ place, code }) => [installedPath(`${place}.ts`), code]));
const OLD_PROGRAM = "tests/release/program";
const program = compile([...SURFACE_FILES, installedPath(`${OLD_PROGRAM}.ts`)], sources);
const offered = readSurface(program);
if (process.env.RECORD_SURFACE) writeFileSync(UNRELEASED, formatSurface(lacking(offered, read(...SURFACES))));

it("still offers every export, command, flag, JSON key, experiment key and tool that was promised", () => {
  expect(lacking(read(...SURFACES), offered), "Users rely on these. Put them back").toEqual([]);
});

it("offers nothing that is not on record", () => {
  const advice = "To support these for good, run: RECORD_SURFACE=1 npx vitest run release/surface";
  expect(lacking(offered, read(...SURFACES, UNRELEASED)), advice).toEqual([]);
});

it("spells every JSON and experiment key in snake case", () => {
  expect([...offered].filter((promise) => /^(json|yaml) .*: \w*[A-Z]/.test(promise))).toEqual([]);
});

it.each([...examples, { place: OLD_PROGRAM }])("compiles the code at $place", ({ place }) => {
  const file = program.getSourceFile(installedPath(`${place}.ts`));
  const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "))).toEqual([]);
});
