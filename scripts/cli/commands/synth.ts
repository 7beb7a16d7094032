import { writeFile } from "node:fs/promises";
import { join, relative, resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { hasErrorCode, InputError } from "../../../engine/errors.js";
import {
  booksOf,
  MARKET_DEFAULTS,
  MARKET_LIMITS,
  type MarketSettings,
  marketSettings,
  plantedIn,
  type PlantedSignal,
  symbolOf,
} from "../../../engine/synth/market-options.js";
import { SIGNAL_KINDS, type SignalKind, SIGNALS } from "../../../engine/synth/signals.js";
import { counted } from "../../../engine/text/numbers.js";
import { parseDuration } from "../../../engine/time/duration.js";
import { defineCommand, wholeNumber, workspaceOf } from "../options/command.js";
import { formatTable, print, printJson } from "../terminal/output.js";
import { shellWord } from "../terminal/shell-word.js";

interface Options {
  readonly seed: number;
  readonly days: number;
  readonly duration: number;
  readonly rate: number;
  readonly signal: SignalKind | "none";
  readonly strength?: number;
  readonly plant?: PlantedSignal[];
  readonly instruments: number;
  readonly correlation?: number;
  readonly lead?: number;
  readonly drift?: string;
  readonly json?: boolean;
}

function experimentFor({ instruments, leadS }: MarketSettings): string {
  const lines = [
    "id: synth",
    `data_paths: ["synth-*${leadS > 0 ? ".book*" : ""}.mbo.dbn.zst"]`,
    ...(instruments > 1 ? ["instruments: all"] : []),
    ...(leadS > 0 ? ["related:", '  leader: { data_paths: ["synth-*.leader.mbo.dbn.zst"] }'] : []),
    "target_s: [10]",
    "sample: 1s",
  ];
  return `${lines.join("\n")}\n`;
}

function lead(text: string): number {
  const seconds = (parseDuration(text) ?? NaN) / 1e9;
  if (seconds > 0 && seconds <= MARKET_LIMITS.leadS[1]) return seconds;
  throw new InvalidArgumentError("Give a duration of up to 10m, such as 2s.");
}

function correlation(text: string): number {
  if (text.trim() !== "" && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError("Give a number from 0 to 1.");
}

function duration(text: string): number {
  const seconds = (parseDuration(text) ?? NaN) / 1e9;
  const [least, most] = MARKET_LIMITS.durationS;
  if (seconds >= least && seconds <= most) return seconds;
  throw new InvalidArgumentError("Give a duration from 1s to 24h, such as 20m.");
}

function strength(text: string): number {
  const [least, most] = MARKET_LIMITS.strength;
  if (text.trim() !== "" && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give an IC from ${least} to ${most}.`);
}

function plant(text: string, earlier: PlantedSignal[] = []): PlantedSignal[] {
  const signals = text.split(",").map((each) => {
    const [kind, ic = String(MARKET_DEFAULTS.strength)] = each.trim().split(":");
    return { kind: kind as SignalKind, strength: strength(ic) };
  });
  return [...earlier, ...signals];
}

async function synth(folder: string | undefined, options: Options, command: Command): Promise<void> {
  const signal = options.signal === "none" ? undefined : options.signal;
  if (signal === undefined && (options.strength ?? 0) > 0) {
    throw new InputError(`--strength needs a signal. Add --signal with one of ${SIGNAL_KINDS.join(", ")}.`);
  }
  const settings = marketSettings({
    ...options,
    signal,
    signals: options.plant,
    durationS: options.duration,
    eventRate: options.rate,
    leadS: options.lead,
  });
  const books = booksOf(settings);
  if (books.length === 1 && options.correlation !== undefined)
    throw new InputError("--correlation needs several books. Add --instruments 2, or --lead 2s.");
  if (settings.instruments > 1 && options.drift)
    throw new InputError("--drift is of one book. Leave it out, or leave out --instruments.");
  const directory = resolve(folder ?? join(workspaceOf(command).root, "data", "synth"));
  await (await import("../../../engine/storage/files.js")).makeFolder(directory);

  const { writeMarketShowingProgress } = await import("../actions/write-market.js");
  const { files, records } = await writeMarketShowingProgress({ ...settings, directory });
  if (options.drift)
    await (await import("../../../engine/synth/write-drift.js")).writeDrift(resolve(options.drift), settings);
  const planted = plantedIn(settings).filter(({ strength }) => strength > 0);
  const experiment = join(directory, "synth.yaml");
  // An experiment that is already there may have been edited, so it stays.
  await writeFile(experiment, experimentFor(settings), { flag: "wx" }).catch((error: unknown) => {
    if (!hasErrorCode(error, "EEXIST")) throw error;
  });

  if (options.json) {
    const { seed, strength } = settings;
    const symbols = books.map(symbolOf);
    return printJson({
      synthetic: true,
      symbol: symbols[Number(settings.leadS > 0)],
      symbols,
      seed,
      signal: signal ?? null,
      strength,
      planted,
      records,
      files,
      experiment,
    });
  }
  const days = counted(settings.days, "day");
  print(`Wrote ${days} of synthetic data, ${counted(records, "record")}, to ${directory}.`);
  if (books.length > 1)
    print(`The moves of its ${books.length} books have a correlation of ${settings.correlation}.`);
  if (settings.leadS > 0) print(`Planted: the leader makes its moves ${settings.leadS} s earlier.`);
  else if (planted.length === 0) print("No signal is planted: nothing predicts the mid.");
  for (const { kind, strength } of planted)
    print(`Planted, with an IC of ${strength} at 10 s: ${SIGNALS[kind].description}.`);
  print(`Next: touchstone research ${shellWord(relative(".", experiment))}`);
}

const signalTable = formatTable(
  ["Signal", "What is planted"],
  SIGNAL_KINDS.map((kind) => [kind, SIGNALS[kind].description]),
);

export default defineCommand(
  "synth",
  "Write a synthetic market, with or without a planted signal.",
  "synth data/noise --days 5 --duration 20m",
  "synth data/planted --signal old_cancels --strength 0.2",
  "synth data/weak --days 20 --duration 2h --plant deep_adds:0.1,size_cuts:0.05",
  "synth data/pool --instruments 10 --correlation 0.7",
  "synth data/pair --lead 2s",
)
  .argument("[dir]", "where to write a file for each day (default: data/synth in the workspace)")
  .option("--seed <n>", "the same seed gives the same market", wholeNumber(0), MARKET_DEFAULTS.seed)
  .option("--days <n>", "how many days", wholeNumber(...MARKET_LIMITS.days), MARKET_DEFAULTS.days)
  .addOption(
    new Option("--duration <time>", "the length of each day")
      .argParser(duration)
      .default(MARKET_DEFAULTS.durationS, "1h"),
  )
  .option(
    "--rate <n>",
    "order events a second",
    wholeNumber(...MARKET_LIMITS.eventRate),
    MARKET_DEFAULTS.eventRate,
  )
  .addOption(
    new Option("--signal <kind>", "what to plant").choices(["none", ...SIGNAL_KINDS]).default("none"),
  )
  .option("--strength <r>", `the signal's IC at 10 s (default: ${MARKET_DEFAULTS.strength})`, strength)
  .option("--plant <kind:ic,...>", "several signals at once, each with its IC at 10 s", plant)
  .option(
    "--instruments <n>",
    "how many books, with any signal planted in each",
    wholeNumber(...MARKET_LIMITS.instruments),
    MARKET_DEFAULTS.instruments,
  )
  .option(
    "--correlation <r>",
    `between any two books' moves (default: ${MARKET_DEFAULTS.correlation})`,
    correlation,
  )
  .option("--lead <time>", "add a leader, which moves this long before the other books", lead)
  .option("--drift <file>", "also write the signals' sum at each second, as CSV")
  .option("--json", "print the result as JSON")
  .addHelpText("after", `\n${signalTable}`)
  .action(synth);
