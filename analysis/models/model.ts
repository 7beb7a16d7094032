import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../engine/errors.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { parseStored } from "../../engine/stored-format.js";
import { readTextFile } from "../../engine/text/decode-text.js";
import type { Workspace } from "../../engine/workspace.js";

const VERSION = 1;
/** An earlier release would apply a pool's weights to raw features, so it must refuse the file. */
export const POOLED_MODEL_VERSION = 2;

const linear = z.object({
  intercept: z.number(),
  /** For the standardised features, in order. */
  weights: z.array(z.number()),
});

const feature = z.object({
  name: z.string(),
  id: z.string(),
  params: z.record(z.string(), z.number()),
  /** The related book that it watches. */
  on: z.string().optional(),
  source_hash: z.string(),
  /** Stands in for a missing value. */
  fill: z.number(),
  /** Values are clipped to these, then standardised. */
  low: z.number(),
  high: z.number(),
  mean: z.number(),
  deviation: z.number().positive(),
});

const member = z.object({
  symbol: z.string(),
  features: z.array(z.object({ centre: z.number(), deviation: z.number().nonnegative() })),
  returns: z.number().nonnegative(),
});

const modelSchema = z
  .object({
    version: z.literal([VERSION, POOLED_MODEL_VERSION]),
    horizon_s: z.number(),
    target_unit: z.enum(["bps", "price"]),
    /** Seconds since the epoch. */
    fitted_on: z.object({ from: z.number(), to: z.number() }),
    /** The ridge part of the penalty, as a share of the row count. */
    penalty: z.number(),
    features: z.array(feature),
    /** Forecasts the return. */
    ridge: linear,
    /** Forecasts the log-odds that a move is up. */
    logistic: linear,
    /** The experiment's further horizons, each with a fit of its own. */
    other_horizons: z.array(z.object({ horizon_s: z.number(), ridge: linear })).optional(),
    /** How the same fit did walk-forward at `horizon_s`: what to expect of it on new data, at best. */
    walk_forward: z.object({ r2: z.number().nullable(), ic: z.number().nullable() }).optional(),
    /** In a pool the model takes `(value − centre) ÷ deviation`, and forecasts the return × `returns`. */
    instruments: z.array(member).optional(),
  })
  .refine(
    ({ features, ridge, logistic, other_horizons = [], instruments = [] }) =>
      instruments.every((each) => each.features.length === features.length) &&
      [ridge, logistic, ...other_horizons.map((other) => other.ridge)].every(
        ({ weights }) => weights.length === features.length,
      ),
    {
      error: "there must be one weight for each feature",
    },
  );

/** The combined model, exactly as its file holds it. */
export type CombinedModel = z.output<typeof modelSchema>;
export type ModelFeature = z.output<typeof feature>;
export type Linear = z.output<typeof linear>;

/** Where `forecast` and `holdout` save an experiment's model. */
export function modelPath(workspace: Workspace, experimentId: string): string {
  return join(workspace.runs, "models", `${experimentId}.json`);
}

export function saveModel(path: string, model: CombinedModel): Promise<void> {
  return writeFileAtomically(path, `${JSON.stringify(model, null, 2)}\n`);
}

export async function loadModel(path: string): Promise<CombinedModel> {
  const text = await readTextFile(path);
  const refusal = (cause: string): InputError =>
    new InputError(`${path} is not a model file (${cause}). \`touchstone forecast\` writes one.`);
  const json = parseStored(path, text, POOLED_MODEL_VERSION);
  if (!json) throw refusal("it is not JSON with a `version`");
  const parsed = modelSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path: keys, message }] = parsed.error.issues;
  throw refusal([keys.join("."), message].filter(Boolean).join(": "));
}
