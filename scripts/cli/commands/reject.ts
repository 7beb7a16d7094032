import { defineCommand } from "../options/command.js";
import { decisionCommand } from "../actions/decision-command.js";

export default decisionCommand(
  defineCommand(
    "reject",
    "Decline a candidate that waits for review.",
    'reject 17 --reason "It only works in the first minute."',
  )
    .argument("<candidate>", "its trial's number or its feature's id")
    .requiredOption("--reason <text>", "why; later prompts carry it"),
  ({ reject }, context, candidate: string, { reason }) => reject(context, candidate, { reason }),
);
