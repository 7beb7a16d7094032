import { defineCommand } from "../options/command.js";
import { decisionCommand } from "../actions/decision-command.js";

export default decisionCommand(
  defineCommand(
    "retire",
    "Take a feature out of the registry, keeping its file.",
    'retire queue_decay --reason "It faded in March."',
  )
    .argument("<feature>", "its id")
    .option("--reason <text>", "why; later prompts carry it"),
  ({ retire }, context, id: string, { reason }) => retire(context, id, { reason }),
);
