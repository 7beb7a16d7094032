import { modelsOf } from "../../engine/experiment/model-schema.js";
import type { Registry } from "../../engine/registry/registry.js";
import { summariseMarket } from "../prompt/market-summary/summarise-market.js";
import { PromptWriter } from "../prompt/prompt.js";
import type { Explorer } from "./explorer.js";
import { digestOf } from "./digest.js";
import { withFreshScores } from "./fresh-scores.js";

/** What a model needs to write a feature, where there is no experiment. */
export function registryContext(registry: Registry): string {
  const modules = registry.list().map(({ module }) => module);
  return new PromptWriter().context({ trials: [], registry: modules, objections: [] });
}

/** What the experiment's first model would be sent now if it had no tools, less the request that ends it. */
export async function studyContext(explorer: Explorer): Promise<string> {
  const { study } = explorer;
  const { research } = study.experiment;
  const { max_prompt_chars: maxChars, open_with_scan: withScan } = modelsOf(research).at(0) ?? research;
  const data = await summariseMarket(study);
  const writer = new PromptWriter({
    data,
    detail: study.detail,
    related: study.experiment.related,
    instruments: study.judge.data.members.length,
    brief: research.brief,
    maxChars,
  });
  const digest = await digestOf(explorer, { withScan });
  return writer.context(await withFreshScores(explorer, study.history()), digest);
}
