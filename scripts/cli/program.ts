import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Command } from "commander";
import { installedPath, VERSION } from "../../engine/installation.js";

const COMMANDS = installedPath("dist", "scripts", "cli", "commands");

const OTHERS = "Others:";
/** The order of `--help`. A command that is in no group comes last. */
const GROUPS: Readonly<Record<string, readonly string[]>> = {
  "Starting:": ["demo", "init", "fetch", "synth"],
  "Data and features:": ["inspect", "book", "features", "assess", "run"],
  "Research:": ["scan", "research", "evaluate", "submit", "runs", "trial", "review", "report", "reproduce"],
  "Results:": ["forecast", "dataset", "simulate", "live", "holdout"],
  "Decisions:": ["approve", "reject", "retire", "restore", "undo"],
};

/**
 * Each file in `commands/` is one command, named like the file. It imports what is slow to load
 * inside its action, which keeps `--help` quick.
 */
export async function createProgram(args: readonly string[] = []): Promise<Command> {
  const program = new Command("touchstone")
    .description("Find order-book features that predict returns out of sample.")
    .commandsGroup(OTHERS)
    .version(VERSION, "-V, --version", "print the version")
    .helpOption("-h, --help", "show help")
    .helpCommand("help [command]", "Show a command's options and an example.")
    .option(
      "--workspace <dir>",
      "the folder that holds your features and ledger (default: the one around the experiment, or the current one)",
    )
    .option("--debug", "show a stack trace with an error")
    .addHelpText("after", "\nExample:\n  touchstone demo")
    .configureHelp({
      showGlobalOptions: true,
      // The list gives names and first sentences. A command's own help has the rest.
      subcommandTerm: (command) => command.name(),
      subcommandDescription: (command) => command.description().split(/(?<=\.) /)[0],
    })
    .showHelpAfterError("Add --help to see the usage and an example.")
    .exitOverride();

  const files = readdirSync(COMMANDS).map((file) => file.replace(/\.js$/, ""));
  const names = [...new Set([...Object.values(GROUPS).flat(), ...files])];
  for (const name of names.includes(args[0]) ? [args[0]] : names) {
    const loaded = (await import(pathToFileURL(`${COMMANDS}/${name}.js`).href)) as { default: Command };
    const group = Object.keys(GROUPS).find((heading) => GROUPS[heading].includes(name)) ?? OTHERS;
    program.addCommand(loaded.default.copyInheritedSettings(program).helpGroup(group));
  }
  return program;
}
