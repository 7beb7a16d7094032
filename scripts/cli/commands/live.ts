import { once } from "node:events";
import { type Command, InvalidArgumentError, Option } from "commander";
import { WorkError } from "../../../engine/errors.js";
import { parseDuration } from "../../../engine/time/duration.js";
import { defineCommand, workspaceOf } from "../options/command.js";
import { note, warn } from "../terminal/output.js";
import type { LiveFormat } from "../views/live-lines.js";

/** How long what is left running, such as an exchange's connection, may keep the process alive at the end. */
const LINGER_MS = 500;

interface Options {
  readonly from: string;
  readonly related?: Readonly<Record<string, string>>;
  readonly format: LiveFormat;
  readonly speed?: number;
  readonly record?: string;
  readonly paper?: boolean;
  readonly staleAfter?: number;
  readonly retryFor?: number;
}

function speed(text: string): number {
  const times = text === "max" ? Infinity : Number(text.replace(/x$/, ""));
  if (times > 0) return times;
  throw new InvalidArgumentError("Give a number above 0, or max.");
}

function namedSource(text: string, earlier: Options["related"]): Options["related"] {
  const [, name = "", source = ""] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name !== "") return { ...earlier, [name]: source };
  throw new InvalidArgumentError("Give a name and a source, such as btc=tcp://127.0.0.1:9001.");
}

function seconds(text: string): number {
  const ns = parseDuration(text) ?? 0;
  if (ns > 0) return ns / 1e9;
  throw new InvalidArgumentError("Give a duration with its unit, such as 30s.");
}

async function live(path: string, options: Options, command: Command): Promise<void> {
  const [{ loadExperiment }, { openLive }, { describeAnomalies }, views] = await Promise.all([
    import("../../../engine/experiment/load-experiment.js"),
    import("../../../agent/harness/open-live.js"),
    import("../../../engine/data/records/anomalies.js"),
    import("../views/live-lines.js"),
  ]);
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new WorkError("Stopped."));
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  const { stdout } = process;
  // A reader that leaves must not end the process before the recording is closed.
  stdout.removeAllListeners("error").on("error", interrupt);
  const stream = await openLive(await loadExperiment(path), workspaceOf(command), {
    ...options,
    staleAfterS: options.staleAfter,
    retryForS: options.retryFor,
    signal: stop.signal,
  });

  const lines = new views.LiveLines(options.format, stream.names);
  const told = new Set<string>();
  stdout.write(lines.header);
  try {
    for await (const updates of stream.updates()) {
      const flowing = stdout.write(updates.map((update) => lines.of(update)).join(""));
      for (const update of updates) {
        if ("fill" in update && options.format === "csv") note(views.formatFill(update.fill));
        if (!("notice" in update)) continue;
        const { kind, message } = update.notice;
        (["resumed", "fresh", "retry"].includes(kind) ? note : warn)(message);
        if (kind === "warning") told.add(message);
      }
      if (!flowing) await once(stdout, "drain", { signal: stop.signal }).catch(() => undefined);
    }
  } finally {
    stdout.write("", () => setTimeout(() => process.exit(), LINGER_MS).unref());
  }

  const status = stream.status();
  for (const message of describeAnomalies(status.anomalies)) if (!told.has(message)) warn(message);
  note(views.formatLiveEnd(status, stream.fillsPath));
  if (status.failed_features.length > 0)
    throw new WorkError(
      `These features failed: ${status.failed_features.join(", ")}. The other columns are whole.`,
    );
}

const SOURCES = `
Sources:
  -                          standard input, in any format that streams
  PATH                       a file, folder or glob, paced by --speed
  tcp://HOST:PORT            a server that sends any such format
  databento:DATASET/SYMBOL   Databento's live gateway, with DATABENTO_API_KEY
  exchange:EXCHANGE/SYMBOL   a crypto exchange's public websocket`;

export default defineCommand(
  "live",
  "Compute an experiment's features and saved forecast on a stream. It never sends an order.",
  "live experiments/starter.yaml --from data/esh4.mbo.dbn.zst --speed 10",
  "live experiments/btc.yaml --from exchange:deribit/BTC-PERPETUAL --record data/btc --paper",
)
  .argument("<experiment>", "the experiment's YAML file")
  .requiredOption("--from <source>", "where the records come from")
  .addOption(
    new Option("--format <format>", "the format of the rows").choices(["jsonl", "csv"]).default("jsonl"),
  )
  .option("--related <name=source>", "where a related book comes from; repeat it for each", namedSource)
  .option("--speed <times>", "play a file this many times faster, or `max` (default: 1)", speed)
  .option("--record <dir>", "save the stream in hourly files that run and research read")
  .option("--paper", "trade as simulate would, on paper")
  .option(
    "--stale-after <time>",
    "a feed that is silent or late for this long is stale (default: 10s)",
    seconds,
  )
  .option("--retry-for <time>", "how long to keep trying a lost connection (default: 10m)", seconds)
  .addOption(new Option("--json", "print JSON Lines, as by default").conflicts("format"))
  .addHelpText("after", SOURCES)
  .action(live);
