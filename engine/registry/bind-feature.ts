import { InputError } from "../errors.js";
import { sha256 } from "../storage/local/hash.js";
import { nearestWord } from "../text/nearest-word.js";
import type { BoundFeature, FeatureModule, Params } from "../replay/runtime/feature-module.js";

/** Finds the feature that `user` means by an id. */
export type FeatureLookup = (id: string, user: FeatureModule) => FeatureModule | undefined;

/** Settles a module's parameters and, through `lookup`, the features that it builds on. They watch its book, `on`. */
export function bindFeature(
  module: FeatureModule,
  given: Params,
  lookup: FeatureLookup,
  on?: string,
): BoundFeature {
  return bindAlong([], module, given, lookup, on);
}

function bindAlong(
  users: readonly FeatureModule[],
  module: FeatureModule,
  given: Params,
  lookup: FeatureLookup,
  on?: string,
): BoundFeature {
  const path = [...users, module];
  if (users.some((user) => user.sourceHash === module.sourceHash)) {
    const circle = path.map(({ id }) => id).join(" → ");
    throw new InputError(
      `Features build on each other in a circle: ${circle}. Remove one of those \`uses\`.`,
    );
  }
  const params = settleParams(module, given);
  const inputs = Object.entries(module.uses).map(([name, use]) => {
    const used = lookup(use.id, module) ?? path.find(({ id }) => id === use.id);
    if (!used) {
      throw new InputError(
        `Feature ${module.id} builds on "${use.id}", which is not in the registry. \`touchstone features\` lists what is.`,
      );
    }
    if (on !== undefined && (use.on ?? on) !== on) {
      throw new InputError(
        `Feature ${module.id} watches the related book ${use.on}, so it cannot itself be computed on ${on}.`,
      );
    }
    return [name, bindAlong(path, used, use.params, lookup, use.on ?? on)] as const;
  });
  return boundFeature(module, params, Object.fromEntries(inputs), on);
}

/** For parameters and inputs that are already settled. */
export function boundFeature(
  module: FeatureModule,
  params: Params,
  inputs: BoundFeature["inputs"],
  on?: string,
): BoundFeature {
  const inputKeys = Object.entries(inputs).map(([name, input]) => [name, input.key]);
  const identity = [module.sourceHash, params, inputKeys, ...(on === undefined ? [] : [on])];
  return { module, params, inputs, ...(on !== undefined && { on }), key: sha256(JSON.stringify(identity)) };
}

function settleParams({ id, params }: FeatureModule, given: Params): Params {
  const names = Object.keys(params);
  for (const [name, value] of Object.entries(given)) {
    if (!names.includes(name)) {
      const nearest = nearestWord(name, names);
      const hint = `${nearest ? `Did you mean ${nearest}? ` : ""}It takes ${names.join(", ") || "none"}.`;
      throw new InputError(`Feature ${id} has no parameter "${name}". ${hint}`);
    }
    if (!Number.isFinite(value))
      throw new InputError(`Parameter ${name} of feature ${id} must be a finite number.`);
  }
  return { ...params, ...given };
}
