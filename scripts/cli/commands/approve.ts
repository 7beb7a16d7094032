import { defineCommand } from "../options/command.js";
import { decisionCommand } from "../actions/decision-command.js";

export default decisionCommand(
  defineCommand(
    "approve",
    "Promote a candidate that passed validation and waits for review.",
    "approve 17",
    "approve queue_decay --hash 3fa9c2d1",
  )
    .argument("<candidate>", "its trial's number or its feature's id")
    .option(
      "--hash <sha256>",
      "approve only this source: the hash that `touchstone trial` showed, or its start",
    )
    .option("--reason <text>", "a remark for the record"),
  ({ approve }, context, candidate: string, { reason, hash }) =>
    approve(context, candidate, { reason, sourceHash: hash }),
);
