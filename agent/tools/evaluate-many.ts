import { z } from "zod";
import { marketState } from "../../analysis/buckets/market-state.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { oneLine } from "../prompt/markdown.js";
import { declaredId } from "../study/edit-module.js";
import { evaluateModules, withFreeId } from "../study/evaluate-modules.js";
import type { Study } from "../study/study.js";
import { measureCuts } from "./cuts/measure-cuts.js";
import { describeCuts } from "./describe-cuts.js";
import { describeResults, type NamedResult } from "./describe-results.js";
import { hurdles } from "./digest.js";
import { ToolError } from "./tool-error.js";
import { defineTool, givenIds, MAX_MODULES } from "./tool.js";

const MAX_VARIANTS = 32;
/** How many of the best are fitted together, and how many of those are cut. */
const MAX_JOINT = 6;
const DEFAULT_CUT = 1;
/** Below this |t| the cuts would show only noise, so they must be asked for. */
const WORTH_CUTTING = 2.5;

async function cutsOf(
  study: Study,
  results: readonly NamedResult[],
  given: readonly FeatureColumn[],
  cut: number,
): Promise<string[]> {
  const best = results
    .flatMap(({ name, column, train }) =>
      column && train?.score ? [{ ...column, name, score: train.score }] : [],
    )
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_JOINT);
  if (best.length === 0) return [];
  const { experiment, judge, executor } = study;
  const [, volatility] = await marketState(executor, experiment.target_s[0]);
  const held = [...(await study.baseline()).held, ...given];
  const cuts = await measureCuts(judge.data, { held, candidates: best, volatility });
  return cuts
    ? describeCuts(
        cuts,
        best.map(({ name }) => name),
        cut,
        experiment.target_unit,
      )
    : [];
}

export const evaluateManyTool = defineTool({
  description:
    "Gates modules and scores them on train, together: each one's partial IC and t, what the best add jointly, " +
    "and for the very best its stability and the residual return by bucket, volatility and time of day.",
  input: z.object({
    sources: z
      .array(z.string())
      .max(MAX_MODULES)
      .optional()
      .describe("Whole TypeScript modules, each with its own id"),
    ids: z
      .array(z.string().max(300))
      .max(MAX_VARIANTS)
      .optional()
      .describe("Known modules, or those in `sources`, by id; id(param=value, …) tries other defaults"),
    given: givenIds,
    cuts: z
      .int()
      .min(0)
      .max(MAX_JOINT)
      .optional()
      .describe(`For how many of the best; ${DEFAULT_CUT} unless given`),
  }),
  readOnly: true,
  async run(caller, { sources = [], ids = [], given: givenNames, cuts }) {
    if (sources.length + ids.length === 0) throw new ToolError("Give `sources` or `ids`.");
    const explorer = await caller.explorer();
    const { study, shelf } = explorer;
    const written = new Map<string, string>();
    const entries = sources.map((text, index) => {
      const source = withFreeId(study, text);
      const name = oneLine(declaredId(source) ?? `source ${index + 1}`, 80);
      if (written.has(name)) throw new ToolError(`Two sources have the id ${name}. Give each its own.`);
      written.set(name, source).set(declaredId(text) ?? name, source);
      return { name, source };
    });
    for (const id of ids) {
      const source = await shelf.sourceOf(id, written);
      if (!entries.some((entry) => entry.source === source)) entries.push({ name: oneLine(id, 300), source });
    }

    const given = await explorer.given(givenNames);
    const evaluated = await evaluateModules(
      study,
      entries.map(({ source }) => source),
      { given },
    );
    const results = entries.map((entry, i) => ({ ...entry, ...evaluated[i] }));
    study.ledger.transaction(() => {
      for (const { name, source, verdict, train } of results) {
        if (!verdict.accepted || !train || train.failure) continue;
        const { hypothesis } = verdict.module;
        study.ledger.evaluations.add(study.key, {
          episodeId: caller.episodeId,
          featureId: name,
          hypothesis,
          source,
          score: train.score,
        });
      }
    });

    return [
      ...describeResults(results),
      ...(cuts || results.some(({ train }) => train && train.score >= WORTH_CUTTING)
        ? await cutsOf(study, results, given, cuts ?? DEFAULT_CUT)
        : []),
      ...(results.some(({ train }) => train && !train.failure) ? [hurdles(study)] : []),
    ].join("\n\n");
  },
});
