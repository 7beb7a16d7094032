import { boundFeature } from "../../engine/registry/bind-feature.js";
import type {
  BoundFeature,
  FeatureColumn,
  FeatureModule,
  Params,
} from "../../engine/replay/runtime/feature-module.js";

/** What a candidate is measured against. */
export interface Baseline {
  /** It must add to these. */
  readonly held: readonly FeatureColumn[];
  /** These had their validation test and are not held. It must not be a copy of one. */
  readonly tested: readonly FeatureColumn[];
}

/** A feature with nothing left to look up but its sources. Stored as JSON, hence its keys. */
export interface PinnedFeature {
  readonly source_hash: string;
  readonly params: Params;
  readonly inputs: Readonly<Record<string, PinnedFeature>>;
  /** The related book that it watches. */
  readonly on?: string;
}

export type PinnedColumn = PinnedFeature & { readonly name: string };

export interface PinnedBaseline {
  readonly held: readonly PinnedColumn[];
  readonly tested: readonly PinnedColumn[];
  /** What the candidate's own `uses` stood for. */
  readonly inputs: PinnedFeature["inputs"];
}

function mapValues<A, B>(record: Readonly<Record<string, A>>, change: (value: A) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

/** `keep` stores a source under its hash, and returns the hash. */
export function pinBaseline(
  { held, tested }: Baseline,
  candidate: BoundFeature,
  keep: (source: string) => string,
): PinnedBaseline {
  const pin = ({ module, params, inputs, on }: BoundFeature): PinnedFeature => ({
    source_hash: keep(module.source),
    params,
    inputs: mapValues(inputs, pin),
    ...(on !== undefined && { on }),
  });
  const column = ({ name, feature }: FeatureColumn): PinnedColumn => ({ name, ...pin(feature) });
  return { held: held.map(column), tested: tested.map(column), inputs: mapValues(candidate.inputs, pin) };
}

export function sourceHashesOf({ held, tested, inputs }: PinnedBaseline): string[] {
  const of = (feature: PinnedFeature): string[] => [
    feature.source_hash,
    ...Object.values(feature.inputs).flatMap(of),
  ];
  return [...held, ...tested, ...Object.values(inputs)].flatMap(of);
}

export function unpin(pinned: PinnedFeature, moduleOf: (sourceHash: string) => FeatureModule): BoundFeature {
  const inputs = mapValues(pinned.inputs, (input) => unpin(input, moduleOf));
  return boundFeature(moduleOf(pinned.source_hash), pinned.params, inputs, pinned.on);
}
