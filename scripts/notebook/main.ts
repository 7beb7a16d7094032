// Executes the notebooks as a user would, in a folder where Touchstone is a package. Name some to run only those.
// With --save, they are stored with their outputs.
import { chmod, cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { installedPath } from "../../engine/installation.js";
import { note } from "../cli/terminal/output.js";

const { values, positionals } = parseArgs({ options: { save: { type: "boolean" } }, allowPositionals: true });
const NOTEBOOKS = positionals.length > 0 ? positionals : ["walkthrough.ipynb", "forecast.ipynb"];
const CELL_TIMEOUT_S = 900;
const OUTPUT = installedPath("runs", "notebook");

/** `folder` lies inside the checkout, so the copy of Touchstone in it finds its dependencies there. */
async function prepare(folder: string): Promise<void> {
  for (const part of ["package.json", "dist", "features"]) {
    await cp(installedPath(part), join(folder, "node_modules", "touchstone", part), { recursive: true });
  }
  for (const name of NOTEBOOKS) await cp(installedPath("experiments", name), join(folder, name));
  const command = join(folder, "node_modules", "touchstone", "dist", "scripts", "touchstone.js");
  await chmod(command, 0o755);
  await mkdir(join(folder, "bin"));
  await symlink(command, join(folder, "bin", "touchstone"));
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
    readonly outputs?: readonly {
      readonly name?: string;
      readonly text?: string[];
      readonly traceback?: string[];
    }[];
  }[];
}

/** The TypeScript kernel reports a failure as text on standard error, which nbconvert's own check would not show. */
async function firstError(path: string): Promise<string | undefined> {
  const { cells } = JSON.parse(await readFile(path, "utf8")) as ExecutedNotebook;
  const errors = cells.map(({ outputs = [] }) =>
    outputs.flatMap(({ name, text = [], traceback = [] }) => (name === "stderr" ? text : traceback)),
  );
  const index = errors.findIndex((lines) => lines.length > 0);
  return index < 0 ? undefined : `Cell ${index + 1} of ${path} failed:\n${errors[index].join("")}`;
}

async function execute(folder: string, notebook: string): Promise<string | undefined> {
  const args = ["--execute", "--allow-errors", "--to=notebook", `--output-dir=${OUTPUT}`, notebook];
  const { failed, code } = await execa(
    "jupyter-nbconvert",
    [`--ExecutePreprocessor.timeout=${CELL_TIMEOUT_S}`, "--ExecutePreprocessor.record_timing=False", ...args],
    {
      cwd: folder,
      env: { JUPYTER_PATH: folder, PATH: [join(folder, "bin"), process.env.PATH].join(delimiter) },
      stdio: "inherit",
      reject: false,
    },
  );
  if (code === "ENOENT")
    return "jupyter-nbconvert is not on the path. Install it, as with `pip install nbconvert`.";
  return failed ? `${notebook} could not be executed.` : firstError(join(OUTPUT, notebook));
}

await mkdir(OUTPUT, { recursive: true });
const folder = await mkdtemp(join(OUTPUT, "work-"));
try {
  await prepare(folder);
  for (const notebook of NOTEBOOKS) {
    const error = await execute(folder, notebook);
    if (error) {
      note(`error: ${error}`);
      process.exitCode = 1;
    } else if (values.save) {
      const text = await readFile(join(OUTPUT, notebook), "utf8");
      await writeFile(installedPath("experiments", notebook), text.replaceAll(`${folder}/`, ""));
    }
  }
} finally {
  await rm(folder, { recursive: true, force: true });
}
