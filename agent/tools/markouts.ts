import { z } from "zod";
import { figure, withDecimals, oneLine, table } from "../prompt/markdown.js";
import { markoutsOf, scanVocabulary, type StreamSummary } from "../study/scan.js";
import { ToolError } from "./tool-error.js";
import { defineTool, givenIds } from "./tool.js";
import type { Study } from "../study/study.js";

const MAX_CELLS = 48;

const meaningsIn = (streams: readonly StreamSummary[]): Map<string, string> =>
  new Map(streams.flatMap(({ attributes }) => attributes.map(({ name, meaning }) => [name, meaning])));

/** The kinds of event that this data has, and the attributes that vary in them. */
export async function toolGuide(study: Study): Promise<string> {
  const streams = await scanVocabulary(study);
  const lines = [
    "Streams, with their events on train:",
    ...streams.map(({ stream, meaning, events }) => `- ${stream} (${figure(events)}): ${meaning}`),
    "\nAttributes, not all of which vary in every stream:",
    ...[...meaningsIn(streams)].map(([name, meaning]) => `- ${name}: ${meaning}`),
  ];
  return `## What \`markouts\` can cut\n\n${streams.length > 0 ? lines.join("\n") : "Nothing: there are too few events."}\n`;
}

function requireKnown(name: string, known: readonly string[], what: string): void {
  if (!known.includes(name))
    throw new ToolError(
      `This data has no ${what} ${JSON.stringify(oneLine(name, 80))}. Choose from: ${known.join(", ")}.`,
    );
}

export const markoutsTool = defineTool({
  description:
    "The mean return on train after one kind of event, in the direction of its side, by up to three attributes.",
  input: z.object({
    stream: z.string(),
    by: z.array(z.string()).max(3),
    where: z
      .array(z.object({ attribute: z.string(), from: z.number().optional(), below: z.number().optional() }))
      .max(6)
      .optional(),
    given: givenIds,
  }),
  readOnly: true,
  async run(caller, { stream, by, where = [], given }) {
    const explorer = await caller.explorer();
    const streams = await scanVocabulary(explorer.study);
    requireKnown(
      stream,
      streams.map((each) => each.stream),
      "stream",
    );
    const attributes = [...meaningsIn(streams).keys()];
    for (const name of [...by, ...where.map(({ attribute }) => attribute)])
      requireKnown(name, attributes, "attribute");

    const all = await markoutsOf(explorer.study, { stream, by, where, given: await explorer.given(given) });
    // A cell without a standard error holds so few events that its mean would be all but a record.
    const cells = all.filter(({ t }) => t !== null);
    if (cells.length === 0) return "Too few events match.";
    const strongest = new Set(
      cells.toSorted((a, b) => Math.abs(b.t ?? 0) - Math.abs(a.t ?? 0)).slice(0, MAX_CELLS),
    );
    const rows = cells
      .filter((cell) => strongest.has(cell))
      .map(({ buckets, events, markout, residual, t }) => [
        ...buckets.map(({ label }) => label),
        figure(events),
        figure(markout),
        figure(residual),
        withDecimals(t, 1),
      ]);
    const heading = [...by, "events", `markout (${explorer.study.experiment.target_unit})`, "residual", "t"];
    const leftOut =
      all.length > rows.length ? `\nCells left out, as thin or weak: ${all.length - rows.length}.` : "";
    return table([heading, ...rows]) + leftOut;
  },
});
