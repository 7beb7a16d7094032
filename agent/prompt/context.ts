import { modelsOf } from "../../engine/experiment/model-schema.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { Study } from "../study/study.js";
import { PromptWriter } from "./prompt.js";
import { summariseMarket } from "./market-summary/summarise-market.js";

/** What a model needs to write a feature, where there is no experiment. */
export function registryContext(registry: Registry): string {
  const modules = registry.list().map(({ module }) => module);
  return new PromptWriter().context({ trials: [], registry: modules, objections: [] });
}

/** What the experiment's first model would be sent now, less the request that ends it. */
export async function studyContext(study: Study): Promise<string> {
  const { research } = study.experiment;
  const maxChars = (modelsOf(research).at(0) ?? research).max_prompt_chars;
  const writer = new PromptWriter({ data: await summariseMarket(study), brief: research.brief, maxChars });
  return writer.context(study.history());
}
