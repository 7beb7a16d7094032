import { stat } from "node:fs/promises";
import { defineCommand } from "../options/command.js";
import { print, printJson } from "../terminal/output.js";
import { type ReadFlags, readOptionsFrom, withReadFlags } from "../options/read-options.js";

const command = defineCommand(
  "inspect",
  "Show what a data file holds: its format, its books and anything odd.",
  "inspect data/esh4.mbo.dbn.zst",
);

export default withReadFlags(command)
  .option("--json", "print the report as JSON")
  .action(async (file: string, flags: ReadFlags & { json?: boolean }) => {
    const { inspectFile } = await import("../../../engine/replay/inspect-file.js");
    const { formatFileReport } = await import("../views/file-report.js");
    const { Progress } = await import("../terminal/progress.js");
    const options = await readOptionsFrom(flags);
    const size = (await stat(file).catch(() => undefined))?.size ?? 0;
    const progress = new Progress({ label: "Reading", unit: "records" });
    const report = await inspectFile(file, options, ({ bytes, records }) =>
      progress.update({ fraction: bytes / size, count: records }),
    ).finally(() => progress.stop());
    if (flags.json) printJson(report);
    else print(formatFileReport(report));
  });
