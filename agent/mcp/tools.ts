import { z } from "zod";
import { InputError } from "../../engine/errors.js";
import { maskNumbers } from "../prompt/without-data.js";
import { trainFiguresOf } from "../study/measure.js";
import { figuresJson } from "../tools/submit.js";
import type { Tool } from "../tools/tool.js";
import { RESEARCH_TOOLS } from "../tools/tools.js";
import type { Workbench } from "./workbench.js";

const tool = <Input extends z.ZodObject>(definition: Tool<Workbench, Input>): Tool<Workbench> => definition;

// Sources and never paths: a client cannot have the server read a file for it.
const withSource = z.object({ source: z.string().describe("The whole TypeScript module") });

/** What an episode's opening would have told the agent, the single forms of `evaluate_many`, and an episode's tools. */
export const TOOLS: Readonly<Record<string, Tool<Workbench>>> = {
  get_context: tool({
    description:
      "Read this first. The feature API, the rules, examples, the data's character, the scan and the research so far.",
    input: z.object({}),
    readOnly: true,
    run: (workbench) => workbench.context(),
  }),

  list_features: tool({
    description: "The registered features. Give an id to get that one alone, with its source.",
    input: z.object({ id: z.string().optional() }),
    readOnly: true,
    async run(workbench, { id: wanted }) {
      const entries = (await workbench.registry()).list();
      const features = entries
        .filter(({ module }) => wanted === undefined || module.id === wanted)
        .map(({ module: { id, hypothesis, params, source }, origin }) => ({
          ...{ id, hypothesis, params, origin },
          ...(wanted === undefined ? {} : { source }),
        }));
      if (wanted === undefined || features.length > 0) return { features };
      throw new InputError(
        `There is no feature ${JSON.stringify(wanted)}. Leave out the id to list them all.`,
      );
    },
  }),

  assess: tool({
    description:
      "Runs the gatekeeper: static checks, then mock markets. Each finding has a line and a fix. Free.",
    input: withSource,
    readOnly: true,
    async run(workbench, { source }) {
      const { accepted, findings } = await workbench.assess(source);
      return { accepted, findings };
    },
  }),

  evaluate: tool({
    description:
      "Assesses a module, then scores it on the training split: what does it add to the baseline? " +
      "Free, so iterate here until the outcome is `promising`.",
    input: withSource,
    readOnly: true,
    async run(workbench, { source }) {
      const { verdict, train } = await (await workbench.session()).evaluate(source);
      const { accepted, findings } = verdict;
      if (!train)
        return { accepted, findings, outcome: "rejected", reason: findings[0].message, train: null };
      const reason = train.failure ? maskNumbers(train.reason) : train.reason;
      return {
        accepted,
        findings,
        outcome: train.outcome,
        reason,
        train: figuresJson(trainFiguresOf(train)),
      };
    },
  }),

  ...RESEARCH_TOOLS,
};
