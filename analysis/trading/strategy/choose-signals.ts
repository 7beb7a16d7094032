import { InputError } from "../../../engine/errors.js";
import { isPredictionsFile, type Trading } from "../../../engine/experiment/trading-schema.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import type { Registry } from "../../../engine/registry/registry.js";
import type { VotingRule } from "./vote-combiner.js";

export interface SignalChoice {
  readonly columns: readonly FeatureColumn[];
  readonly combine: "ridge" | "logistic" | VotingRule;
  /** Of predictions made outside. There are then no columns. */
  readonly file?: string;
}

const MODELS = new Map<string, "ridge" | "logistic">([
  ["ridge", "ridge"],
  ["logistic", "logistic"],
  ["model", "ridge"],
]);

/**
 * What `signal` and `combine` mean. `held` are the experiment's columns and what its research has passed:
 * they go first, so that a signal has the experiment's parameters and can be a candidate under review.
 */
export function chooseSignals(
  { signal, combine }: Trading,
  held: readonly FeatureColumn[],
  registry: Registry,
): SignalChoice {
  const heldAs = (name: string): FeatureColumn | undefined =>
    held.find((column) => column.name === name) ?? held.find(({ feature }) => feature.module.id === name);
  const file = signal.find((name) => isPredictionsFile(name) && !heldAs(name));
  if (file !== undefined) {
    if (signal.length === 1) return { columns: [], combine: "any", file };
    throw new InputError(
      `\`trading.signal\` names the file ${file}, which stands alone. Combine the signals where you made the file.`,
    );
  }
  const modelName = signal.find((name) => MODELS.has(name) && !heldAs(name) && !registry.get(name));
  const model = modelName && MODELS.get(modelName);
  if (model) {
    if (signal.length > 1 || (combine ?? model) !== model) {
      throw new InputError(
        `\`trading.signal: ${modelName}\` is a model of all the experiment's features, so it stands alone. ` +
          `To choose the features, list them in \`signal\` and add \`combine: ${model}\`.`,
      );
    }
    if (held.length > 0) return { columns: held, combine: model };
    throw new InputError(
      `\`trading.signal: ${modelName}\` needs features, and the experiment holds none. Name some under \`features:\`.`,
    );
  }
  const columns = signal.map((name) => {
    if (/\.json$/i.test(name) && !heldAs(name)) {
      throw new InputError(
        `\`trading.signal\` names the file ${name}, but a saved model was fitted on the validation split too. ` +
          "Write `signal: ridge` or `signal: logistic`, which fits it again on train alone.",
      );
    }
    return { name, feature: heldAs(name)?.feature ?? registry.bind(name) };
  });
  return { columns, combine: combine ?? (columns.length > 1 ? "ridge" : "any") };
}
