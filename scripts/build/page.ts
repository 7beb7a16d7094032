import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "rolldown";
import { licencesOf, moduleIdsOf } from "./licences.js";
import type { BuildStep } from "./step.js";

const OUT = "dist/page";
/** Its package holds no licence file, so NOTICE has the text. */
const IN_NOTICE = "fancy-canvas";

const read = (file: string): string => readFileSync(file, "utf8").replaceAll("\r\n", "\n");

/** Writes one script, and gives the licences of the libraries in it. */
async function bundle(name: string): Promise<string> {
  const { output } = await build({
    input: `review/page/${name}.tsx`,
    platform: "browser",
    tsconfig: "review/page/tsconfig.json",
    output: { file: `${OUT}/${name}.js`, format: "iife", minify: true },
  });
  return licencesOf(moduleIdsOf(output).filter((id) => !id.includes(IN_NOTICE)));
}

/** The review page and the report's script, each as one file that needs nothing from the internet. */
export const page: BuildStep = {
  name: "page",
  inputs: [
    "review/page/**",
    "review/market/series.ts",
    "engine/{text/numbers,time/time-zone}.ts",
    "package-lock.json",
    "NOTICE",
  ],
  async run(files) {
    const [appLicences, reportLicences] = [await bundle("app"), await bundle("report")];
    // A report travels on its own, so it carries the licences of the libraries in it.
    writeFileSync(`${OUT}/report.js`, `/*! ${reportLicences}*/\n${read(`${OUT}/report.js`)}`);
    writeFileSync(
      `${OUT}/style.css`,
      files
        .filter((file) => file.endsWith(".css"))
        .map(read)
        .join("\n"),
    );
    copyFileSync("review/page/index.html", `${OUT}/index.html`);

    writeFileSync(`${OUT}/licences.txt`, [read("NOTICE"), appLicences].join("\n\n"));
  },
};
