import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";

/** For what follows a single book. `what` starts the sentence. */
export function refusePool({ id, instruments }: Experiment, what: string): void {
  if (!instruments) return;
  const example = instruments === "all" ? "SYMBOL" : instruments[0];
  throw new InputError(
    `${what} one book, and ${id} pools several. Copy the experiment under another \`id\`, with ` +
      `\`instrument: ${example}\` in place of \`instruments\`.`,
  );
}
