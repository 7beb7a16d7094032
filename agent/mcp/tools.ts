import { z } from "zod";
import { InputError } from "../../engine/errors.js";
import type { TrainFigures } from "../proposers/history.js";
import { trainFiguresOf } from "../study/measure.js";
import { maskNumbers, withoutData } from "../prompt/without-data.js";
import type { Workbench } from "./workbench.js";

export interface Tool<Input extends z.ZodObject = z.ZodObject> {
  readonly description: string;
  readonly input: Input;
  /** Whether it spends nothing and leaves the registry alone. */
  readonly readOnly: boolean;
  /** Text, or an object for JSON. */
  run(workbench: Workbench, input: z.output<Input>): Promise<string | Record<string, unknown>>;
}

const tool = <Input extends z.ZodObject>(definition: Tool<Input>): Tool => definition;

// Sources and never paths: a client cannot have the server read a file for it.
const withSource = z.object({ source: z.string().describe("The whole TypeScript module") });

function figuresJson(figures: TrainFigures | undefined): Record<string, unknown> | null {
  if (!figures) return null;
  const { score, correlation, partialCorrelation, coverage, nearest = null } = figures;
  return { score, correlation, partial_correlation: partialCorrelation, coverage, nearest };
}

export const TOOLS: Readonly<Record<string, Tool>> = {
  get_context: tool({
    description:
      "Read this first. The feature API, the rules, examples, the data's character and the trials so far.",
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

  submit: tool({
    description:
      "A whole trial, kept in the ledger: the gate, tuning and a screen on train, then one validation test, " +
      "of which you learn only pass or fail. A pass is promoted, or waits for a person. Each validation test " +
      "spends part of an error budget that never refills, so submit only what you believe in.",
    input: withSource,
    readOnly: false,
    async run(workbench, { source }) {
      const trial = withoutData(await (await workbench.session()).submit(source));
      const { id, feature = null, outcome, reason, findings, promoted } = trial;
      return { trial: id, feature, outcome, reason, findings, train: figuresJson(trial.train), promoted };
    },
  }),
};
