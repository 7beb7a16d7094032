import { mkdtemp, rm } from "node:fs/promises";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command, Option } from "commander";
import { InputError } from "../../engine/errors.js";
import { wholeNumber } from "../cli/options/command.js";
import { reportFailure } from "../cli/terminal/failure.js";
import { note, print } from "../cli/terminal/output.js";
import { liveLatency, liveMemory } from "./live-speed.js";
import { type Figure, formatFigures, secondsFor } from "./measure.js";
import { readerSpeed } from "./reader-speed.js";
import { replaySpeed } from "./replay-speed.js";
import { assessmentSpeed, candidateSpeed } from "./trial-speed.js";
import { peakMemory, twoWorkers, wholeRun } from "./whole-run.js";
import { Workload } from "./workload.js";

const PARTS = {
  replay: replaySpeed,
  run: wholeRun,
  workers: twoWorkers,
  trial: candidateSpeed,
  gate: assessmentSpeed,
  memory: peakMemory,
  readers: readerSpeed,
  live: liveLatency,
  "live-memory": liveMemory,
};
type Part = keyof typeof PARTS;

interface Options {
  readonly only?: Part[];
  readonly rounds: number;
  readonly percent: number;
}

async function bench(file: string | undefined, { only, rounds, percent }: Options): Promise<void> {
  if (process.platform !== "linux")
    throw new InputError("The benchmark pins cores and reads /proc, so it needs Linux.");
  // npm runs a script from the package's folder, and says where it was called from.
  const workload = await Workload.open(file && resolve(process.env.INIT_CWD ?? ".", file));
  const folder = await mkdtemp(join(tmpdir(), "touchstone-bench-"));
  const figures: Figure[] = [];
  try {
    for (const part of only ?? (Object.keys(PARTS) as Part[])) {
      note(`Measuring: ${part}`);
      const measure = async (): Promise<unknown> =>
        figures.push(...(await PARTS[part]({ workload, folder, rounds, scale: percent / 100 })));
      // One part's failure must not cost the others' figures.
      const taken = await secondsFor(() =>
        measure().catch((error: unknown) => (process.exitCode = reportFailure(error, false))),
      );
      note(`That took ${Math.round(taken)} s.`);
    }
  } finally {
    await rm(folder, { recursive: true });
  }

  const size = percent === 100 ? "" : `, at ${percent}% of the stated sizes`;
  print(`Data: ${workload.description}, repeated${size}. Medians.`);
  print(`Machine: ${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.\n`);
  print(formatFigures(figures));
}

try {
  await new Command("npm run bench --")
    .description(
      "Measures Touchstone against two C++ engines, zstd and itself. Needs g++, python3, zstd and 6 GB of disk.",
    )
    .argument(
      "[file]",
      "an MBO file of one book, which is repeated to each length (default: a synthetic market)",
    )
    .addOption(new Option("--only <parts...>", "measure only these").choices(Object.keys(PARTS)))
    .option("--rounds <n>", "how often each contestant runs", wholeNumber(1), 3)
    .option("--percent <n>", "shrink every file to this share of its size", wholeNumber(1, 100), 100)
    .exitOverride()
    .action(bench)
    .parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error, false);
}
