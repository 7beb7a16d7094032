import type { RegistryEntry } from "../../../engine/registry/registry.js";

type FeatureJson = Pick<RegistryEntry["module"], "id" | "hypothesis" | "params" | "reference" | "uses"> &
  Pick<RegistryEntry, "origin" | "path"> & { readonly source_hash: string };

export function describeFeatures(entries: readonly RegistryEntry[]): FeatureJson[] {
  return entries.map(({ module: { id, hypothesis, params, reference, uses, sourceHash }, origin, path }) => {
    return { id, hypothesis, params, reference, uses, origin, path, source_hash: sourceHash };
  });
}

function formatFeature({ module: { id, hypothesis, params } }: RegistryEntry): string {
  const defaults = Object.entries(params).map(([name, value]) => `${name}: ${value}`);
  return `  ${id}${defaults.length > 0 ? ` (${defaults.join(", ")})` : ""}\n      ${hypothesis.replace(/\s+/g, " ")}`;
}

/** The workspace's own come last, where the eye is once the list has scrolled by. */
export function formatFeatures(entries: readonly RegistryEntry[]): string {
  const [builtIn, own] = ["built-in", "workspace"].map((wanted) =>
    entries.filter(({ origin }) => origin === wanted).map(formatFeature),
  );
  const none =
    "  None yet. `touchstone research` finds some, and `touchstone assess FILE --promote` adds your own.";
  return ["Built in:", ...builtIn, "", "In this workspace:", ...(own.length > 0 ? own : [none])].join("\n");
}
