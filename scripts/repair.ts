// Fetches and builds the add-ons that do not load on this Node, in a clone or an installed package.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { ADD_ONS, type AddOnPackage, requireAddOn } from "../engine/add-ons.js";
import { hasErrorCode, messageOf, WorkError } from "../engine/errors.js";
import { installedPath } from "../engine/installation.js";
import { unsupportedNode } from "../engine/supported-node.js";
import { note } from "./cli/terminal/output.js";

const LOG_LINES = 8;
/** These are built where they lie. Any other that does not load has most likely lost files. */
const WITHOUT_BINARIES: readonly AddOnPackage[] = ["isolated-vm-5", "better-sqlite3", "zstd-napi"];
const ADVISORY =
  "On Node 20 the sandbox's library has an unfixed advisory, GHSA-864f-rcv7-6rh4. Prefer Node 22 or later.";

type Manifest = Partial<Record<"dependencies" | "optionalDependencies" | "scripts", Record<string, string>>>;

const manifestIn = (folder: string): Manifest =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest;

/** In a process of its own, since a binary for another Node can crash, and Node remembers what it has tried. */
async function loads(name: AddOnPackage): Promise<boolean> {
  const args = ["--no-node-snapshot", fileURLToPath(import.meta.url), "--load", name];
  return !(await execa(process.execPath, args, { reject: false })).failed;
}

function folderOf(name: AddOnPackage): string | undefined {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(join(path, "package.json")));
}

async function npm(args: string[], cwd: string, fix: string): Promise<void> {
  // This Node's own headers need no download, and are right even if npm is set up for another Node.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, "include", "node", "node.h")) ? prefix : undefined;
  const env = { JOBS: "max", npm_config_global: "false", ...(headers && { npm_config_nodedir: headers }) };
  // With `preferLocal`, `node` in an install script is this one.
  const options = { cwd, env, preferLocal: true, all: true, reject: false } as const;
  const { failed, all, shortMessage } = await execa("npm", [...args, "--prefix", cwd], options);
  if (!failed) return;
  const log = (all || shortMessage)?.split("\n").slice(-LOG_LINES).join("\n");
  throw new WorkError(`${fix}, and run this again. npm ended with:\n${log}`);
}

/** Installs the package, with all that it needs inside its own folder, and leaves the others as they are. */
async function fetchAddOn(name: AddOnPackage): Promise<string> {
  note(`Fetching ${name}.`);
  const { dependencies, optionalDependencies } = manifestIn(installedPath());
  const version = { ...dependencies, ...optionalDependencies }[name];
  const folder = installedPath("node_modules", name);
  mkdirSync(dirname(folder), { recursive: true });
  const scratch = mkdtempSync(installedPath("node_modules", ".repair-"));
  try {
    const flags = ["--ignore-scripts", "--include=optional", "--install-strategy=shallow", "--no-audit"];
    await npm(
      ["install", ...flags, `${name}@${version}`],
      scratch,
      `${name} was not fetched. Check the network`,
    );
    rmSync(folder, { recursive: true, force: true });
    renameSync(join(scratch, "node_modules", name), folder);
    return folder;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function repair(name: AddOnPackage): Promise<void> {
  if (await loads(name)) return;
  let folder = folderOf(name);
  if (!folder || !WITHOUT_BINARIES.includes(name)) {
    folder = await fetchAddOn(name);
    if (await loads(name)) return;
  }
  if (manifestIn(folder).scripts?.install) {
    note(`Building ${name}. If it has no binary to download, this takes a few minutes.`);
    if (name === "isolated-vm-5") note(ADVISORY);
    // Unlike `npm rebuild`, this needs no permission from `allowScripts`.
    await npm(["run", "install"], folder, `${name} was not built. Install python3, make and a C++ compiler`);
    if (await loads(name)) return;
  }
  const system = `Node ${process.versions.node} on ${process.platform}-${process.arch}`;
  throw new WorkError(`${name} does not work with ${system}. Use Node 26 on Linux, macOS or Windows.`);
}

async function repairAll(): Promise<string[]> {
  const names = Object.values(ADD_ONS).filter((name) => name !== undefined);
  const results = await Promise.allSettled(names.map(repair));
  return results.flatMap((result) => {
    if (result.status === "fulfilled") return [];
    const isDenied = hasErrorCode(result.reason, "EACCES", "EPERM", "EROFS");
    return isDenied ? `Run this as a user who can write to ${installedPath()}.` : messageOf(result.reason);
  });
}

const [, , flag, name] = process.argv;
if (flag === "--load") requireAddOn(name as AddOnPackage);
else {
  const unsupported = unsupportedNode(process.versions.node);
  const problems = unsupported ? [unsupported] : await repairAll();
  for (const problem of new Set(problems)) note(`error: ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
  else if (flag !== "--quiet") note("Every add-on loads.");
}
