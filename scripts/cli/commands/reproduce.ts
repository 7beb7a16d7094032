import { resolve } from "node:path";
import { WorkError } from "../../../engine/errors.js";
import { defineCommand } from "../options/command.js";
import { type ExecutorOptions, withExecutorOptions } from "../options/executor-options.js";
import { print, printJson } from "../terminal/output.js";

interface Options extends ExecutorOptions {
  readonly data?: string[];
  readonly json?: boolean;
}

export default withExecutorOptions(
  defineCommand(
    "reproduce",
    "Compute a research run's figures again from its manifest, without a model.",
    "reproduce runs/research.1.json",
  ),
)
  .argument("<manifest>", "the file that `touchstone runs N` names")
  .option("--data <paths...>", "where the data is now, if it has moved")
  .option("--json", "print each trial's recorded and computed figures as JSON")
  .action(async (path: string, { data, json, workers, pin }: Options) => {
    const { readResearchManifest, reproduce } = await import("../../../agent/manifest/reproduce.js");
    const { LocalPool } = await import("../../../engine/jobs/local-pool.js");
    const { resolveLocation } = await import("../../../engine/storage/list-files.js");
    const { Progress } = await import("../terminal/progress.js");
    const manifest = await readResearchManifest(path);
    // With no cache, so that every column is computed afresh.
    const executor = new LocalPool({ workers, pin });
    const progress = new Progress({ label: "Reproducing", unit: "trials" });
    const results = await reproduce(manifest, {
      executor,
      dataPaths: data?.map((entry) => resolveLocation(entry, resolve())),
      onProgress: (count, total) => progress.update({ fraction: count / total, count }),
    }).finally(() => {
      progress.stop();
      return executor.close();
    });

    const differing = results.filter((result) => !result.identical).map((result) => result.trial);
    if (json) printJson(results);
    else
      print(
        `${results.length - differing.length} of ${results.length} measured trials gave identical figures.`,
      );
    if (differing.length > 0) {
      const { touchstone, node } = manifest.setups[0].versions;
      const corrections = [...new Set(results.flatMap((result) => result.corrections ?? []))];
      const causes = corrections.map((words) => `\n  - ${words}`).join("");
      throw new WorkError(
        `Trials ${differing.join(", ")} differ; --json shows both sets of figures. The run used Touchstone ${touchstone} on Node ${node}.` +
          (causes && ` These corrections touch its data:${causes}`),
      );
    }
  });
