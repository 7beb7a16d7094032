import { relative } from "node:path";
import { type Command, Option } from "commander";
import { WorkError } from "../../../engine/errors.js";
import { BOOK_TYPES, type BookType, TARDIS_ENDPOINT } from "../../../engine/fetch/tardis-datasets.js";
import { defineCommand, workspaceOf } from "../options/command.js";
import { formatTable, print, printJson, warn } from "../terminal/output.js";
import { shellWord } from "../terminal/shell-word.js";

interface Options {
  readonly book: BookType;
  readonly endpoint: string;
  readonly json?: boolean;
}

async function fetchData(
  exchange: string,
  symbol: string,
  dates: string[],
  { book, endpoint, json }: Options,
  command: Command,
): Promise<void> {
  const { fetchTardis } = await import("../../../engine/fetch/fetch-tardis.js");
  const { Progress } = await import("../terminal/progress.js");
  const progress = new Progress({ label: "Downloading", unit: "bytes" });
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new WorkError("Stopped. Run this again to resume."));
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  const received: number[] = [];
  const result = await fetchTardis({
    ...{ workspace: workspaceOf(command), exchange, symbol, dates, book, endpoint },
    apiKey: process.env.TARDIS_API_KEY?.trim(),
    signal: stop.signal,
    onProgress({ file, files, bytes, total }) {
      received[file] = bytes;
      progress.update({
        fraction: (file + (total > 0 ? bytes / total : 0)) / files,
        count: received.reduce((sum, each) => sum + each, 0),
        detail: `file ${file + 1}/${files}`,
      });
    },
  }).finally(() => progress.stop());

  for (const { path, status } of result.files)
    if (status === "empty") warn(`Tardis has no data for ${relative(".", path)}, so there is no such file.`);
  if (json) return printJson(result);
  const rows = result.files.map((file) => [
    relative(".", file.path),
    (file.bytes / 1e6).toFixed(1),
    file.status,
  ]);
  print(formatTable(["File", "MB", "Status"], rows));
  print(`Next: touchstone research ${shellWord(relative(".", result.experiment))}`);
}

export default defineCommand(
  "fetch",
  "Download a crypto book and its trades from Tardis, and write an experiment for them.",
  "fetch deribit BTC-PERPETUAL",
  "fetch binance-futures ETHUSDT 2024-01..2024-06 --book book_snapshot_5",
)
  .argument("<exchange>", "Tardis's name for the exchange, such as deribit, binance-futures or bybit")
  .argument("<symbol>", "the exchange's symbol")
  .argument("[dates...]", "days, months for their first days, or ranges A..B (default: the latest free day)")
  .addOption(
    new Option("--book <type>", "the dataset of the book").choices(BOOK_TYPES).default(BOOK_TYPES[0]),
  )
  .addOption(
    new Option("--endpoint <url>", "where the datasets are").env("TARDIS_ENDPOINT").default(TARDIS_ENDPOINT),
  )
  .option("--json", "print the result as JSON")
  .addHelpText("after", "\nThe first day of each month is free. Other days need TARDIS_API_KEY.")
  .action(fetchData);
