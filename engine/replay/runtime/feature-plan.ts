import type { BookStream } from "../../data/records/book-stream.js";
import { NS_PER_SECOND } from "../../time/timestamp.js";
import { ACTION_CODES, NO_FEATURE, type PlannedFeature, type ReplayPlan } from "../guest/protocol.js";
import type { BoundFeature, FeatureColumn } from "./feature-module.js";
import type { FeatureFailure } from "./feature-failure.js";
import type { Clock } from "./replay-request.js";
import type { SharedMemory } from "./shared-memory.js";

export interface FeaturePlan {
  /** In step with `features`. */
  readonly bound: readonly BoundFeature[];
  readonly features: readonly PlannedFeature[];
  readonly columns: readonly number[];
  /** The names of the related books that they watch. */
  readonly related: readonly string[];
  /** The excluded features that these columns need, and those that build on them. */
  readonly failures: readonly FeatureFailure[];
}

/** Lists each feature once, however many columns and features use it, after those that it builds on. */
export function planFeatures(
  columns: readonly FeatureColumn[],
  excluded: readonly FeatureFailure[],
): FeaturePlan {
  const bound: BoundFeature[] = [];
  const features: PlannedFeature[] = [];
  const failures: FeatureFailure[] = [];
  const related: string[] = [];
  const indexes = new Map<string, number>();

  function place(feature: BoundFeature): number {
    const index = indexes.get(feature.key) ?? append(feature);
    indexes.set(feature.key, index);
    return index;
  }

  function append(feature: BoundFeature): number {
    const { key, module, params, on } = feature;
    const inputs = Object.entries(feature.inputs).map(([name, input]) => [name, place(input)] as const);
    const lost = inputs.find(([, index]) => index === NO_FEATURE)?.[0];
    const failure = excluded.find((known) => known.key === key);
    if (failure || lost !== undefined) {
      failures.push(
        failure ?? { key, id: module.id, cause: "input-failed", message: `Its input ${lost} failed.` },
      );
      return NO_FEATURE;
    }
    bound.push(feature);
    if (on !== undefined && !related.includes(on)) related.push(on);
    const book = on === undefined ? {} : { on: related.indexOf(on) };
    const codes = module.actions?.map((name) => ACTION_CODES[name]) ?? Object.values(ACTION_CODES);
    const actions = codes.reduce((bits, action) => bits | (1 << action), 0);
    const { code } = module;
    const sharesChange = module.actions !== undefined && code.includes("OrderChange");
    return (
      features.push({ code, actions, sharesChange, params, inputs: Object.fromEntries(inputs), ...book }) - 1
    );
  }

  return { columns: columns.map((column) => place(column.feature)), bound, features, related, failures };
}

/** All that an isolate needs to know. `delays` is in step with the plan's `related`. */
export function guestPlanOf(
  { features, columns }: FeaturePlan,
  delays: readonly number[],
  { sizeScale, strict = false }: Pick<BookStream, "sizeScale" | "strict">,
  { period, maxGapS, maxSpreadBps = 0 }: Clock,
  { output, stride }: SharedMemory,
): ReplayPlan {
  return {
    features,
    columns,
    delays,
    sizeScale,
    period: period === "event" ? 0 : period,
    maxGap: Math.round(maxGapS * NS_PER_SECOND),
    maxSpreadBps: maxSpreadBps === "off" ? Infinity : maxSpreadBps,
    strict,
    outputLength: output.length,
    stride,
  };
}
