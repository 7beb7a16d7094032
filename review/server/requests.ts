import { z } from "zod";
import { InputError } from "../../engine/errors.js";
import { BAR_KINDS } from "../market/series.js";

const count = z.coerce.number().int().min(0);

export const numbered = z.object({ id: count });

export const scopeChoice = z.union(
  [z.object({ trial: count }), z.object({ feature: z.string(), dataset: z.string().optional() })],
  "name a trial or a feature",
);

export const bookChoice = z.object({ instrument: z.string().optional(), related: z.string().optional() });

export const chartChoice = bookChoice
  .extend({
    kind: z.enum(BAR_KINDS),
    size: z.coerce.number().min(1e-9).max(1e12),
    heikinAshi: z.stringbool().default(false),
    file: count.optional(),
    simulation: z.string().optional(),
  })
  .refine(({ kind, size }) => kind !== "tick" || size >= 1, "a tick bar needs at least one trade");

export const windowChoice = z
  .object({ from: count, to: count, points: count.min(1).max(2000) })
  .refine(({ from, to }) => from < to, "`from` must come before `to`");

export const momentSchema = bookChoice.extend({ time: z.coerce.number() });

const signed = { who: z.string().max(200).optional(), reason: z.string().default("") };

export const decisionRequest = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("approve"), trial: z.int(), sourceHash: z.string().length(64), ...signed }),
  z.object({ kind: z.literal("reject"), trial: z.int(), ...signed }),
  z.object({ kind: z.enum(["retire", "restore"]), feature: z.string(), ...signed }),
  z.object({ kind: z.literal("undo"), decision: z.int(), ...signed }),
]);

export type DecisionRequest = z.input<typeof decisionRequest>;

export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const { success, data, error } = schema.safeParse(input);
  if (success) return data;
  const faults = error.issues.map(({ path, message }) => [...path, message].join(": "));
  throw new InputError(`The request is not valid (${faults.join("; ")}).`);
}
