import { ts } from "ts-morph";
import { finding, type Rule } from "../../findings/rules.js";
import type { Finding } from "../../findings/verdict.js";
import { API_FOLDER } from "./feature-project.js";
import { descendants, isVariableUse, lineAt } from "./syntax-tree.js";

/** Who declared a symbol. */
export type Origin = "candidate" | "api" | "language" | "nobody";

const { Object: OBJECT, Any, Unknown, NonPrimitive, TypeParameter } = ts.TypeFlags;

/** One candidate under the static checks: its nodes, what they resolve to, and the findings so far. */
export class Inspection {
  readonly file: ts.SourceFile;
  readonly checker: ts.TypeChecker;
  readonly nodes: readonly ts.Node[];
  readonly findings: Finding[] = [];
  readonly #reported: ts.Node[] = [];
  readonly #uses = new Map<ts.Symbol | undefined, ts.Node[]>();

  constructor(program: ts.Program, file: ts.SourceFile) {
    this.file = file;
    this.checker = program.getTypeChecker();
    this.nodes = descendants(file);
    for (const node of this.nodes.filter(isVariableUse)) {
      const symbol = this.symbolOf(node);
      this.#uses.set(symbol, [...(this.#uses.get(symbol) ?? []), node]);
    }
  }

  report(rule: Rule, at: ts.Node | number, message: string, fix?: string): void {
    if (typeof at !== "number") this.#reported.push(at);
    const line = lineAt(this.file, typeof at === "number" ? at : at.getStart());
    this.findings.push(finding("static", rule, line, message, { fix }));
  }

  /** Whether a finding already points at the code at this position. */
  isReported(position: number): boolean {
    return this.#reported.some((node) => node.getStart() <= position && position < node.end);
  }

  /** What a name refers to, through imports. */
  symbolOf(node: ts.Node): ts.Symbol | undefined {
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.checker.getSymbolAtLocation(node);
    return symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  typeOf(node: ts.Node): ts.Type {
    return this.checker.getTypeAtLocation(node).getNonNullableType();
  }

  originOf(declared: ts.Symbol | ts.Declaration | undefined): Origin {
    const declaration = declared && "kind" in declared ? declared : declared?.declarations?.[0];
    const file = declaration?.getSourceFile();
    if (!file) return "nobody";
    if (file === this.file) return "candidate";
    return file.fileName.startsWith(API_FOLDER) ? "api" : "language";
  }

  /** Everywhere that the variable, function or class with this declared name is used. */
  usesOf(name: ts.Node): readonly ts.Node[] {
    const symbol = this.checker.getSymbolAtLocation(name);
    return (symbol && this.#uses.get(symbol)) ?? [];
  }

  /** The declaration of the function, method or constructor that a call runs. */
  calleeOf(call: ts.CallExpression | ts.NewExpression): ts.SignatureDeclaration | undefined {
    const declaration = this.checker.getResolvedSignature(call)?.declaration;
    return declaration && !ts.isJSDocSignature(declaration) ? declaration : undefined;
  }
}

export function alternativesOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

export function isPrimitive(type: ts.Type): boolean {
  if (type.isUnion()) return type.types.every(isPrimitive);
  if (type.isIntersection()) return type.types.some(isPrimitive);
  return !(type.flags & (OBJECT | Any | Unknown | NonPrimitive | TypeParameter));
}
