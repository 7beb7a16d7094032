// Executes the walkthrough as a user would: on the TypeScript kernel, in a folder where Touchstone is a package.
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { execa } from "execa";
import { installedPath } from "../../engine/installation.js";
import { note } from "../cli/terminal/output.js";

const NOTEBOOK = "walkthrough.ipynb";
const CELL_TIMEOUT_S = 900;
const OUTPUT = installedPath("runs", "notebook");

/** `folder` lies inside the checkout, so the copy of Touchstone in it finds its dependencies there. */
async function prepare(folder: string): Promise<void> {
  for (const part of ["package.json", "dist", "features"]) {
    await cp(installedPath(part), join(folder, "node_modules", "touchstone", part), { recursive: true });
  }
  await cp(installedPath("experiments", NOTEBOOK), join(folder, NOTEBOOK));
  await writeFile(join(folder, "package.json"), "{}");

  const tslab = createRequire(import.meta.url).resolve("tslab/bin/tslab");
  const argv = [process.execPath, tslab, "kernel", "--config-path", "{connection_file}"];
  const kernel = join(folder, "kernels", "tslab");
  await mkdir(kernel, { recursive: true });
  await writeFile(
    join(kernel, "kernel.json"),
    JSON.stringify({ argv, display_name: "TypeScript", language: "typescript" }),
  );
}

interface ExecutedNotebook {
  readonly cells: readonly {
    readonly outputs?: readonly { readonly name?: string; readonly text?: string[] }[];
  }[];
}

/** The kernel reports a failure as text on a cell's standard error, which nbconvert's own check would not show. */
async function firstError(path: string): Promise<string | undefined> {
  const { cells } = JSON.parse(await readFile(path, "utf8")) as ExecutedNotebook;
  const errors = cells.map(({ outputs = [] }) =>
    outputs.flatMap(({ name, text = [] }) => (name === "stderr" ? text : [])),
  );
  const index = errors.findIndex((lines) => lines.length > 0);
  return index < 0 ? undefined : `Cell ${index + 1} of ${path} failed:\n${errors[index].join("")}`;
}

async function execute(folder: string): Promise<string | undefined> {
  const args = ["--execute", "--allow-errors", "--to=notebook", `--output-dir=${OUTPUT}`, NOTEBOOK];
  const { failed, code } = await execa(
    "jupyter-nbconvert",
    [`--ExecutePreprocessor.timeout=${CELL_TIMEOUT_S}`, ...args],
    {
      cwd: folder,
      env: { JUPYTER_PATH: folder },
      stdio: "inherit",
      reject: false,
    },
  );
  if (code === "ENOENT")
    return "jupyter-nbconvert is not on the path. Install it, as with `pip install nbconvert`.";
  return failed ? `${NOTEBOOK} could not be executed.` : firstError(join(OUTPUT, NOTEBOOK));
}

await mkdir(OUTPUT, { recursive: true });
const folder = await mkdtemp(join(OUTPUT, "work-"));
try {
  await prepare(folder);
  const error = await execute(folder);
  if (error) note(`error: ${error}`);
  process.exitCode = error ? 1 : 0;
} finally {
  await rm(folder, { recursive: true, force: true });
}
