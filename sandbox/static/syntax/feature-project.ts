import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { Project, ts } from "ts-morph";
import { installedPath } from "../../../engine/installation.js";

export const API_MODULE = "touchstone/feature";
export const API_FOLDER = "/api/";
const CANDIDATE = "/candidate.ts";

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  lib: ["lib.es2023.d.ts"],
  types: [],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  paths: { [API_MODULE]: [`${API_FOLDER}engine/feature/index.d.ts`] },
  skipLibCheck: true,
  noEmit: true,
};

/** The language's types and the feature API's, parsed once, in memory: a candidate can name no real file. */
export class FeatureProject {
  readonly #project = new Project({ useInMemoryFileSystem: true, compilerOptions: OPTIONS });

  constructor() {
    const folder = installedPath("dist", "feature-types");
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
      if (!name.endsWith(".d.ts")) continue;
      const text = readFileSync(join(folder, name), "utf8");
      this.#project.createSourceFile(API_FOLDER + name.replaceAll(sep, "/"), text);
    }
  }

  /** Replaces the last candidate. */
  compile(source: string): { program: ts.Program; file: ts.SourceFile } {
    this.#project.getSourceFile(CANDIDATE)?.forget();
    const file = this.#project.createSourceFile(CANDIDATE, source, { overwrite: true }).compilerNode;
    return { program: this.#project.getProgram().compilerObject, file };
  }
}
