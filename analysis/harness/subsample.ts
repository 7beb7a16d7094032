import type { DataFrame } from "nodejs-polars";
import { InputError } from "../../engine/errors.js";
import { pl } from "../../engine/data/table/polars.js";
import { Random } from "../../engine/random.js";

export interface Subsample<Method extends string> {
  readonly method: Method;
  /** How many rows, files or days to take, or how far apart the rows of `gather_every` are. */
  readonly n: number;
  /** The same seed gives the same choice. The default is 1. */
  readonly seed?: number;
}

export function checkSubsample({ method, n }: Subsample<string>, methods: readonly string[]): void {
  if (!methods.includes(method))
    throw new InputError(`\`method\` is ${method}. Choose ${methods.join(", ")}.`);
  if (!Number.isSafeInteger(n) || n < 1)
    throw new InputError(`\`n\` is ${n}. Give a whole number of 1 or more.`);
}

/** Reads `n` of the candidates at random, passing over those that turn out empty, and keeps their order. */
export async function readAtRandom<Candidate>(
  candidates: readonly Candidate[],
  { n, seed = 1 }: Subsample<string>,
  read: (candidate: Candidate) => Promise<DataFrame | undefined>,
): Promise<DataFrame[]> {
  const taken = new Map<Candidate, DataFrame>();
  for (const candidate of new Random(seed, "subsample").shuffled(candidates)) {
    const frame = await read(candidate);
    if (frame?.height) taken.set(candidate, frame);
    if (taken.size === n) break;
  }
  return candidates.map((candidate) => taken.get(candidate)).filter((frame) => frame !== undefined);
}

export function stack(frames: DataFrame[]): DataFrame | undefined {
  return frames.length === 0 ? undefined : pl.concat(frames);
}
