import { defineCommand, wholeNumber } from "../options/command.js";
import { decisionCommand } from "../actions/decision-command.js";

export default decisionCommand(
  defineCommand(
    "undo",
    "Take back an approval, a rejection, a retirement or a restoration.",
    "undo",
    "undo 4",
  )
    .argument("[decision]", "its number (default: the latest in force)", wholeNumber(1))
    .option("--reason <text>", "a remark for the record"),
  ({ undo }, context, id: number | undefined, { reason }) => undo(context, id, { reason }),
);
