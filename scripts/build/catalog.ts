import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type * as Pool from "../../engine/jobs/local-pool.js";
import type * as Loader from "../../engine/registry/load-module.js";
import type { BuildStep } from "./step.js";

const built = (path: string): Promise<unknown> => import(pathToFileURL(`dist/engine/${path}.js`).href);

/** The built-in features, compiled and read once, so that no command has to do it on its way up. */
export const catalog: BuildStep = {
  name: "catalog",
  inputs: ["features/*.ts", "engine/registry/*.ts"],
  async run(files) {
    const { LocalPool } = (await built("jobs/local-pool")) as typeof Pool;
    const { loadModule, ModuleError } = (await built("registry/load-module")) as typeof Loader;
    const pool = new LocalPool({ workers: 1 });
    const modules = [];
    try {
      for (const file of files.filter((path) => path.startsWith("features/"))) {
        const source = readFileSync(file, "utf8").replace(/\r\n/g, "\n");
        // A file that does not load is left out, and the registry then reports it with its findings.
        const module = await loadModule(source, pool).catch((error: unknown) => {
          if (!(error instanceof ModuleError)) throw error;
        });
        if (module) modules.push(module);
      }
    } finally {
      await pool.close();
    }
    writeFileSync("dist/catalog.json", JSON.stringify(modules));
  },
};
