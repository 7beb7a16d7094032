import { z } from "zod";
import { withoutData } from "../prompt/without-data.js";
import type { TrainFigures } from "../proposers/history.js";
import { ToolError } from "./tool-error.js";
import { defineTool, moduleIds } from "./tool.js";

export function figuresJson(figures: TrainFigures | undefined): Record<string, unknown> | null {
  if (!figures) return null;
  const { score, correlation, partialCorrelation, coverage, nearest = null } = figures;
  return { score, correlation, partial_correlation: partialCorrelation, coverage, nearest };
}

export const submitTool = defineTool({
  description:
    "Hands in finalists. Each that passes the screen on train and is the best of its relatives takes one " +
    "validation test, of which you learn only pass or fail. A pass is promoted, or waits for a person. Each " +
    "test spends part of an error budget that never refills, so submit only what you believe in.",
  // Sources and never paths: a caller cannot have a file read for it.
  input: z.object({
    ids: moduleIds.optional().describe("Modules by id, or as id(param=value)"),
    source: z.string().optional().describe("A whole TypeScript module"),
  }),
  readOnly: false,
  async run(caller, { ids = [], source }) {
    // Some models fill every argument, with an empty text where they have nothing.
    const written = source === undefined || (source === "" && ids.length > 0) ? [] : [source];
    if (ids.length + written.length === 0) throw new ToolError("Give `ids` or a `source`.");
    const { shelf } = await caller.explorer();
    const named: string[] = [];
    for (const id of ids) named.push(await shelf.sourceOf(id));

    const submitted = await caller.submit([...new Set([...named, ...written])]);
    if (!submitted) return "Handed in.";
    const trials = submitted
      .map(withoutData)
      .map(({ id, feature = null, outcome, reason, findings, train, promoted }) => {
        return { trial: id, feature, outcome, reason, findings, train: figuresJson(train), promoted };
      });
    return ids.length === 0 ? trials[0] : { trials };
  },
});
