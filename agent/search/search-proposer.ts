import { recipeKey } from "../../analysis/scan/grammar/recipe.js";
import type { Candidate, Proposer } from "../proposers/proposer.js";
import { scanStudy } from "../study/scan.js";
import type { Study } from "../study/study.js";

/** The share of a run's remaining time that a scan may take. The rest is for its finds' trials. */
const TIME_SHARE = 0.6;

/** The proposer that needs no model: it offers the scan's finds, until a scan has no new one. */
export function createSearchProposer(study: Study): Proposer<readonly Candidate[]> {
  return {
    name: "search",
    steersItself: true,
    async propose(_assignment, history, _signal, run) {
      // What has failed validation, or been turned down, is regressed out so that it is not found again.
      const { tested } = await study.baseline();
      const { finds, warnings } = await scanStudy(study, {
        given: tested,
        maxSeconds: TIME_SHARE * (run?.secondsLeft ?? Infinity),
      });
      for (const warning of warnings) run?.warn(warning);
      const tried = new Set(
        history.trials
          .filter(({ outcome }) => outcome !== "finalist")
          .map(({ memo }) => JSON.stringify(memo)),
      );
      return finds
        .map(({ source, recipe, description, evidence, t }) => ({
          // A fleeting signal stands out in the search, but validation tests the whole horizon.
          priority: evidence === undefined ? undefined : Math.min(evidence, t ** 2 / 2),
          source,
          memo: { recipe: recipe ? recipeKey(recipe) : description },
          final: true,
        }))
        .filter(({ memo }) => !tried.has(JSON.stringify(memo)))
        .slice(0, run?.trialsLeft);
    },
  };
}
