// Installs and builds whatever is missing. Plain JavaScript, because it runs before any compiler is there.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";

const root = new URL("..", import.meta.url);
process.chdir(fileURLToPath(root));

// `npm link touchstone` runs this in an installed package, which is built and has no sources.
if (!existsSync("scripts/build")) process.exit(0);

const { unsupportedNode } = await import("../engine/supported-node.js");
const unsupported = unsupportedNode(process.versions.node);
if (unsupported) {
  process.stderr.write(`error: ${unsupported}\n`);
  process.exit(1);
}

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const calledByInstall = process.env.npm_lifecycle_event === "prepare";

if (!calledByInstall && modifiedAt("node_modules/.package-lock.json") < modifiedAt("package-lock.json")) {
  process.stderr.write("Installing dependencies.\n");
  // The build compiles what this Node needs. Install scripts would also compile the add-ons of other Nodes.
  const command = "npm ci --include=dev --include=optional --ignore-scripts";
  const install = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (install.status !== 0) process.exit(install.status ?? 1);
}

if (!existsSync("node_modules/rolldown")) {
  process.stderr.write(
    "Building Touchstone needs its development dependencies, which npm leaves out with -g or --omit=dev. " +
      "In a clone, run `npm ci --include=dev && npm pack`, and install that tarball.\n",
  );
  process.exit(1);
}

const { build } = await import("rolldown");
const builder = "dist/.build/build.js";
await build({
  input: "scripts/build/build.ts",
  platform: "node",
  external: /^[^./]((?!:[\\/]).)*$/,
  output: { file: builder },
});
await import(new URL(builder, root).href);
