import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { execa } from "execa";
import { installedPath } from "../../engine/installation.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { wholeNumber } from "../cli/options/command.js";
import { note, print } from "../cli/terminal/output.js";
import { ARMS } from "./plan.js";
import { formatReport, measureArms } from "./report.js";
import { readResult } from "./results.js";

const options = new Command("npm run calibrate --")
  .description(
    "Measures how often research promotes noise and how much of what is planted it finds. It resumes if stopped.",
  )
  .option("--out <dir>", "where results go (default: a folder for this build, under runs/calibration)")
  .option("--workers <n>", "how many runs at once", wholeNumber(1, 1024), availableParallelism())
  .addOption(new Option("--only <markets...>", "run only these").choices(ARMS.map(({ name }) => name)))
  .option("--report", "run nothing, and report the results so far")
  .parse()
  .opts<{ out?: string; workers: number; only?: string[]; report?: boolean }>();

// Results from different code must not be mixed.
const build = readFileSync(installedPath("dist/.build/modules.sha256"), "utf8").slice(0, 12);
const directory = options.out ?? installedPath("runs", "calibration", build);

if (!options.report) {
  note(`Results go to ${directory}.`);
  const script = installedPath("dist/scripts/calibrate/lane.js");
  await Promise.all(
    Array.from({ length: options.workers }, (_, lane) =>
      execa(
        process.execPath,
        [script, directory, String(lane), String(options.workers), ...(options.only ?? [])],
        {
          stdio: "inherit",
          reject: false,
        },
      ),
    ),
  );
}

const arms = ARMS.map((arm) => ({
  arm,
  results: arm.cases.flatMap((item) => readResult(directory, item) ?? []),
}));
const measurements = measureArms(arms);
const report = formatReport(measurements);
await writeFileAtomically(join(directory, "report.txt"), `${report}\n`);
print(report);
process.exitCode = measurements.every(({ isMet }) => isMet) ? 0 : 1;
