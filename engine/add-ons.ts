import { createRequire } from "node:module";
import zlib from "node:zlib";
import { WorkError } from "./errors.js";
import { installedPath } from "./installation.js";
import { unsupportedNode } from "./supported-node.js";

const NODE = parseInt(process.versions.node);

/**
 * The package of each native add-on on this Node. Those for Node 22, 24 and 26 hold their binaries, and so work
 * although npm runs no install script.
 */
export const ADD_ONS = {
  isolate: NODE < 22 ? "isolated-vm-5" : NODE < 25 ? "isolated-vm-6" : "isolated-vm-7",
  sqlite: NODE < 22 ? "better-sqlite3" : "better-sqlite3-13",
  polars: "nodejs-polars",
  /** Node has its own from 22.15. */
  zstd: "createZstdDecompress" in zlib ? undefined : "zstd-napi",
} as const;

export type AddOnPackage = NonNullable<(typeof ADD_ONS)[keyof typeof ADD_ONS]>;

/** No work that needs the add-on can be done, whatever its input. */
export class AddOnError extends WorkError {}

const loaded = new Map<AddOnPackage, unknown>();

/** Loads an add-on with its binary. If that fails, the error gives the command that mends it. */
export function requireAddOn(name: AddOnPackage): unknown {
  if (loaded.has(name)) return loaded.get(name);
  const unsupported = unsupportedNode(process.versions.node);
  if (unsupported) throw new AddOnError(unsupported);
  try {
    const addOn: unknown = createRequire(import.meta.url)(name);
    // It looks for its binary only when a database is opened.
    if (name === ADD_ONS.sqlite) new (addOn as new (path: string) => { close(): void })(":memory:").close();
    loaded.set(name, addOn);
    return addOn;
  } catch (cause) {
    const script = installedPath("dist", "scripts", "repair.js");
    const quoted = process.platform === "win32" ? `"${script}"` : `'${script.replaceAll("'", "'\\''")}'`;
    throw new AddOnError(
      `The add-on ${name} is missing, or was not built for Node ${NODE}. To fix that, run: node ${quoted}`,
      { cause },
    );
  }
}
