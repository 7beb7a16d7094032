import type { FeatureColumn, Params } from "../../engine/replay/runtime/feature-module.js";
import type { Study } from "./study.js";

/** The ways in which one market commonly leads another, each with the parameter that sets its memory. */
const LEADS = [
  { id: "mid_momentum", memory: "lag_s", words: "the recent move of the mid" },
  { id: "order_flow_imbalance", memory: "window_s", words: "the recent order-flow imbalance" },
  { id: "trade_pressure", memory: "half_life_s", words: "recent buying against selling" },
  { id: "queue_imbalance", words: "the imbalance of the best quotes" },
  { id: "depth_imbalance", words: "the imbalance of depth" },
];
/** In horizons. */
const MEMORIES = [0.1, 0.25, 0.5, 1, 2.5];
const MAX_FINDS = 3;

interface Lead extends FeatureColumn {
  readonly description: string;
}

/** A find of the scan, less the recipe that only the main book's have. */
interface RelatedFind {
  readonly id: string;
  readonly description: string;
  readonly ic: number;
  readonly t: number;
  readonly source: string;
}

function leadsOf({ experiment, registry }: Study): Lead[] {
  const memoriesS = MEMORIES.map((share) => Number((share * experiment.target_s[0]).toPrecision(2)));
  return Object.keys(experiment.related ?? {}).flatMap((on) =>
    LEADS.flatMap(({ id, memory, words }) => {
      // A workspace may have put a feature of its own under that id.
      if (!registry.list().some(({ module, origin }) => module.id === id && origin === "built-in")) return [];
      const settings: Params[] = memory ? memoriesS.map((seconds) => ({ [memory]: seconds })) : [{}];
      return settings.map((params) => {
        const description = `${words} in the related book ${on}${memory ? `, over ${params[memory]} s` : ""}`;
        return { name: description, description, feature: registry.bind(id, params, on) };
      });
    }),
  );
}

function idOfLead({ feature: { module, on = "" } }: Lead): string {
  return `${module.id}_on_${on.toLowerCase().replace(/[^a-z0-9]+/g, "_")}`.slice(0, 58);
}

function sourceOf(lead: Lead): string {
  const { description, feature } = lead;
  const { module, params, on } = feature;
  const settings = Object.entries(params).map(([name, value]) => `${name}: ${value}`);
  const use = [`id: "${module.id}"`, `on: ${JSON.stringify(on)}`];
  if (settings.length > 0) use.push(`params: { ${settings.join(", ")} }`);
  const hypothesis = `The mid's next move depends on ${description}, because news reaches one market before another.`;
  return `import { defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "${idOfLead(lead)}",
  hypothesis: ${JSON.stringify(hypothesis)},
  uses: { lead: { ${use.join(", ")} } },
  create(_params, { lead }) {
    return { value: (book) => lead.value(book) };
  },
});
`;
}

/** Scores built-in features on each related book, on train. It keeps the best, regresses it out, and looks again. */
export async function scanRelated(
  study: Study,
  baseline: readonly FeatureColumn[],
): Promise<{ recipesScored: number; finds: RelatedFind[]; columns: FeatureColumn[] }> {
  const leads = leadsOf(study);
  // The training data is about to be seen, so it must never become test data.
  study.ledger.data.recordSplits(study.splits);
  const found: Lead[] = [];
  const finds: RelatedFind[] = [];
  for (let left = leads; left.length > 0 && finds.length < MAX_FINDS;) {
    const scores = await study.judge.score(left, [...baseline, ...found]);
    const best = scores.reduce((top, { score }, i) => (score > scores[top].score ? i : top), 0);
    const { score, partial_correlation: estimate } = scores[best];
    if (!estimate || score < study.experiment.evidence.min_train_t) break;
    const lead = left[best];
    found.push(lead);
    finds.push({
      id: idOfLead(lead),
      description: lead.description,
      ic: estimate.value,
      t: Math.sign(estimate.value) * score,
      source: sourceOf(lead),
    });
    left = left.filter(
      ({ feature }) => feature.module !== lead.feature.module || feature.on !== lead.feature.on,
    );
  }
  return { recipesScored: leads.length, finds, columns: found };
}
