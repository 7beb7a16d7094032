import { z } from "zod";
import { withDecimals, oneLine } from "../prompt/markdown.js";
import { GRAMMAR } from "../study/scan.js";
import type { NamedScan } from "./explorer.js";
import { defineTool, givenIds } from "./tool.js";

export function scanLines({ recipesScored, finds }: NamedScan, withGrammar: boolean): string[] {
  const result = finds.length > 0 ? "Each find adds to the others:" : "None stands out.";
  return [
    ...(withGrammar ? [GRAMMAR] : []),
    `It scored ${recipesScored} recipes. ${result}`,
    ...finds.map(({ id, description, t, ic, dismissedKin }) => {
      const tried = dismissedKin ? ` Much like ${dismissedKin}, which was tested and not taken.` : "";
      return `- ${id}: t ${withDecimals(t, 1)}, partial IC ${withDecimals(ic, 3)}; ${oneLine(description, 300)}.${tried}`;
    }),
  ];
}

export const scanTool = defineTool({
  description:
    "Searches the grammar for what predicts the residual return on train. Each find is a module with an id.",
  input: z.object({ given: givenIds }),
  readOnly: true,
  async run(caller, { given }) {
    const explorer = await caller.explorer();
    return scanLines(await explorer.scan(await explorer.given(given)), false).join("\n");
  },
});
