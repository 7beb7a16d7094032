import { transform } from "sucrase";
import { messageOf } from "../errors.js";
import { FeatureStuck } from "../replay/runtime/feature-stuck.js";
import { Guest, GuestHalted } from "../replay/runtime/guest.js";
import { sha256 } from "../storage/local/hash.js";
import { checkDeclaration } from "./declaration.js";
import type { FeatureModule } from "../replay/runtime/feature-module.js";

export type LoadResult =
  { readonly module: FeatureModule } | { readonly message: string; readonly line?: number };

const TIMEOUT_MS = 5000;
const MEMORY_LIMIT_MB = 64;

/** Sucrase keeps every line where it was, so a line in a stack trace is the author's. */
function compile(source: string): string {
  const { code } = transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true });
  // It calls an import through `call`, which V8 will not inline. Text of the author's that looks the same must stay.
  return source.includes("call(void 0, ")
    ? code
    : code.replace(/\b(_feature\d*\.\w+)\.call\(void 0, /g, "$1(");
}

/** Compiles a module, and runs its top level in an isolate to learn what it declares. */
export default async function load({ source }: { source: string }): Promise<LoadResult> {
  let code: string;
  try {
    code = compile(source);
  } catch (error) {
    return { message: messageOf(error), line: (error as { loc?: { line: number } }).loc?.line };
  }

  const guest = new Guest(MEMORY_LIMIT_MB);
  try {
    const declaration = await guest.call("declarationOf", [code], TIMEOUT_MS);
    if (!("json" in declaration)) return declaration;
    const info = checkDeclaration(JSON.parse(declaration.json));
    if (typeof info === "string") return { message: info };
    return { module: { ...info, source, sourceHash: sha256(source), code } };
  } catch (error) {
    if (!(error instanceof GuestHalted)) throw error;
    throw new FeatureStuck({ key: "", id: "module", cause: error.reason, message: error.message });
  } finally {
    guest.dispose();
  }
}
