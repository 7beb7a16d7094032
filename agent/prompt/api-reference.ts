import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { installedPath } from "../../engine/installation.js";

const FOLDER = installedPath("dist", "feature-types", "engine", "feature");

/** A top-level statement as the compiler prints it: a doc comment, then lines up to the next at the margin. */
const STATEMENT =
  /^(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?(?:export )?(?:declare )?((?:abstract )?(?:class|interface|type|function|const) (\w+).*\n(?:[ }].*\n)*)/gm;
const RE_EXPORT = /^export (?:type )?(?:\*|\{([^}]*)\}) from "(.+)\.js";/gm;

interface Declaration {
  readonly name: string;
  readonly path: string;
  readonly comment: string;
  readonly code: string;
}

function read(path: string): string {
  return readFileSync(join(FOLDER, path), "utf8").replace(/\r\n/g, "\n");
}

function declarationsIn(path: string): Declaration[] {
  return [...read(path).matchAll(STATEMENT)].map(([, comment = "", code, name]) => ({
    name,
    path,
    comment,
    code: code
      .replace(/^ +(#private;|private .*)\n/gm, "")
      .replace(/^( {4})+/gm, (tab) => " ".repeat(tab.length / 2)),
  }));
}

function exportedNames(path: string): string[] {
  return [...read(path).matchAll(RE_EXPORT)].flatMap(([, list, from]) => {
    if (list) return list.match(/\w+(?=\s*(,|$))/g) ?? [];
    const target = join(path, "..", `${from}.d.ts`);
    return [...declarationsIn(target).map(({ name }) => name), ...exportedNames(target)];
  });
}

/** The identifiers in some code, leaving out its comments. */
export function identifiersIn(code: string): Set<string> {
  return new Set(code.replace(/\/\*[^]*?\*\/|\/\/.*/g, "").match(/[A-Za-z_]\w*/g));
}

/** The declarations of `touchstone/feature`: the very files that the gatekeeper checks candidates against. */
export class ApiReference {
  readonly #exported = exportedNames("index.d.ts");
  readonly #header =
    /^\/\*\*[^]*?\*\/\n/.exec(read("index.d.ts"))?.[0].replace(/.*@packageDoc.*\n/, "") ?? "";
  readonly #declarations = readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".d.ts"))
    .sort()
    .flatMap(declarationsIn);

  /** Every name that a feature can spell: exports and their members. */
  vocabulary(leftOut: readonly string[] = []): Set<string> {
    const exported = this.#exported.filter((name) => !leftOut.includes(name));
    const declared = this.#withDependencies(exported);
    const members = declared.flatMap(
      ({ code }) => code.match(/(?<=^ +(readonly |get )?)\w+(?=\??[(:])/gm) ?? [],
    );
    return new Set([...exported, ...members]);
  }

  /** The exports for bars and their indicators, which most features do without. */
  specialised(): string[] {
    const isSpecialised = ({ path }: Declaration): boolean => /^(bars|indicators)\b/.test(path);
    return this.#exported.filter((name) =>
      this.#declarations.some((each) => each.name === name && isSpecialised(each)),
    );
  }

  /** One export with what it depends on, or undefined if there is none of that name. */
  describe(name: string): string | undefined {
    return this.#exported.includes(name) ? this.#print([name], "") : undefined;
  }

  /** One module's text. The core and the `needed` exports are always there, and the others while they fit. */
  render(maxChars: number, needed: ReadonlySet<string>, leftOut: readonly string[] = []): string {
    const chosen = this.#exported.filter((name) => name === "defineFeature" || needed.has(name));
    for (const name of this.#exported.filter((each) => !leftOut.includes(each))) {
      if (this.#print([...chosen, name]).length <= maxChars) chosen.push(name);
    }
    return this.#print(this.#exported.filter((name) => chosen.includes(name)));
  }

  #print(names: readonly string[], header: string = this.#header): string {
    const statements = this.#withDependencies(names).map(
      ({ name, comment, code }) =>
        `${comment}${this.#exported.includes(name) ? "export" : "declare"} ${code}`,
    );
    return [header, ...statements].join("\n");
  }

  #withDependencies(names: readonly string[]): Declaration[] {
    const wanted = new Set(names);
    const found: Declaration[] = [];
    // A set's iterator also visits what is added on the way.
    for (const name of wanted) {
      for (const declaration of this.#declarations.filter((each) => each.name === name)) {
        found.push(declaration);
        for (const identifier of identifiersIn(declaration.code)) wanted.add(identifier);
      }
    }
    return found;
  }
}
