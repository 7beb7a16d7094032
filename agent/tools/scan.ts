import { z } from "zod";
import { fixed, oneLine } from "../prompt/markdown.js";
import { GRAMMAR } from "../study/scan.js";
import type { NamedScan } from "./bench.js";
import { defineTool, givenIds } from "./tool.js";

export function scanLines({ recipesScored, finds }: NamedScan, withGrammar: boolean): string[] {
  const result = finds.length > 0 ? "Each find adds to the others:" : "None stands out.";
  return [
    ...(withGrammar ? [GRAMMAR] : []),
    `It scored ${recipesScored} recipes. ${result}`,
    ...finds.map(
      ({ id, description, t, ic }) =>
        `- ${id}: t ${fixed(t, 1)}, partial IC ${fixed(ic, 3)}. ${oneLine(description, 300)}`,
    ),
  ];
}

export const scanTool = defineTool({
  description:
    "Searches the grammar for what predicts the residual return on train. Each find is a module with an id.",
  input: z.object({ given: givenIds }),
  readOnly: true,
  async run(caller, { given }) {
    const bench = await caller.bench();
    return scanLines(await bench.scan(await bench.given(given)), false).join("\n");
  },
});
