import type { Command } from "commander";
import type { ReadOptions } from "../../../engine/data/open-book.js";
import { wholeNumber } from "./command.js";

export interface ReadFlags {
  readonly instrument?: string;
  readonly publisher?: number;
  readonly experiment?: string;
  readonly strict?: boolean;
}

/** The flags of a command that reads one data file. */
export function withReadFlags(
  command: Command,
  file: string = "a data file in any supported format",
): Command {
  return command
    .argument("<file>", file)
    .option("--instrument <symbol>", "a symbol or instrument id, where the file holds several")
    .option("--publisher <id>", "a publisher id, where the file holds several", wholeNumber(0, 0xffff))
    .option("--experiment <yaml>", "read the file as this experiment would, with its `columns:`")
    .option("--strict", "count what is odd, but repair nothing");
}

export async function readOptionsFrom({
  instrument,
  publisher,
  experiment,
  strict,
}: ReadFlags): Promise<ReadOptions> {
  if (experiment === undefined) return { instrument, publisher, strict };
  const { loadExperiment } = await import("../../../engine/experiment/load-experiment.js");
  const { readOptionsOf } = await import("../../../engine/experiment/row-request.js");
  const options = readOptionsOf(await loadExperiment(experiment));
  return {
    ...options,
    instrument: instrument ?? options.instrument,
    publisher: publisher ?? options.publisher,
    strict: strict ?? options.strict,
  };
}
