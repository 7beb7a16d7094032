import { defineCommand } from "../options/command.js";
import { decisionCommand } from "../actions/decision-command.js";

export default decisionCommand(
  defineCommand("restore", "Bring a retired feature back into the registry.", "restore queue_decay")
    .argument("<feature>", "its id")
    .option("--reason <text>", "a remark for the record"),
  ({ restore }, context, id: string, { reason }) => restore(context, id, { reason }),
);
