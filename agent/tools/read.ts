import { z } from "zod";
import { ApiReference } from "../prompt/api-reference.js";
import { describeOutcome } from "../prompt/history-sections.js";
import { clip, codeBlock } from "../prompt/markdown.js";
import { withoutData } from "../prompt/without-data.js";
import { defineTool } from "./tool.js";

const MAX_SOURCE_CHARS = 12_000;

export const readTool = defineTool({
  description:
    "The source of a find, an evaluated module, a registered feature or `trial N`, or an export of the API.",
  input: z.object({ id: z.string().max(300) }),
  readOnly: true,
  async run(caller, { id }) {
    const declaration = new ApiReference().describe(id);
    const { shelf } = await caller.explorer();
    // A feature may share its name with a function of the toolkit.
    const trial = shelf.trial(id);
    if (declaration && !trial) return codeBlock(declaration);
    const source = await shelf.sourceOf(id);
    const outcome =
      trial?.source === source ? `Trial ${trial.id}: ${describeOutcome(withoutData(trial))}\n` : "";
    return outcome + codeBlock(clip(source, MAX_SOURCE_CHARS));
  },
});
