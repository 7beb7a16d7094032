import { formatTimestamp, toNanoseconds } from "../../engine/time/timestamp.js";
import type { LegOptions } from "../chains/plan-legs.js";
import { withMemberFigures } from "../pools/member-figures.js";
import { returnFactors } from "../pools/member-scale.js";
import { mergeDistributions } from "../statistics/distributions.js";
import type { FeatureFigures } from "../statistics/figures.js";
import { figuresOf } from "../statistics/figures-of.js";
import { mergeMetrics, type Metrics } from "../statistics/metrics.js";
import { scaleOf } from "../statistics/scale.js";
import type { MeasureJob } from "./measure-rows.task.js";
import { MEASURE_ROWS, ROW_DISTRIBUTIONS } from "./tasks.js";

/** One member's file of rows, with its metrics as it stands. */
export interface MemberRows {
  readonly symbol: string;
  readonly job: MeasureJob;
  readonly metrics: Metrics;
}

export interface PooledMetrics {
  readonly features: readonly FeatureFigures[];
  /** In a pool, `features` are of all the members, each scaled on its rows before this time. */
  readonly scaled_until: string;
  /** Each member's own figures. */
  readonly instruments: readonly {
    readonly symbol: string;
    readonly rows: number;
    readonly features: readonly FeatureFigures[];
  }[];
}

function byMember<Value>(
  files: readonly MemberRows[],
  values: readonly Value[],
  merge: (earlier: Value, later: Value) => Value,
): Map<string, Value> {
  const merged = new Map<string, Value>();
  files.forEach(({ symbol }, i) => {
    const earlier = merged.get(symbol);
    merged.set(symbol, earlier === undefined ? values[i] : merge(earlier, values[i]));
  });
  return merged;
}

/** Reads the rows twice more: up to `trainEnd` for each member's scales, and then scaled. */
export async function pooledMetrics(
  files: readonly MemberRows[],
  trainEnd: number,
  { executor, signal }: LegOptions,
): Promise<PooledMetrics> {
  const onTrain = files.map(({ job }) => {
    const period = {
      from: job.period.from,
      to: Math.min(job.period.to, trainEnd - Math.max(...job.horizonsS)),
    };
    return executor.run(ROW_DISTRIBUTIONS, { ...job, period }, { signal });
  });
  const trained = byMember(files, await Promise.all(onTrain), mergeDistributions);
  const factors = returnFactors(
    new Map([...trained].map(([name, all]) => [name, scaleOf(all[all.length - 1], 0)])),
  );
  const scaled = await Promise.all(
    files.map(({ symbol, job }) => {
      const features = (trained.get(symbol) ?? []).slice(0, -1).map((each) => scaleOf(each));
      const scale = { features, returns: factors.get(symbol) ?? 0 };
      return executor.run(MEASURE_ROWS, { ...job, scale }, { signal });
    }),
  );
  const members = byMember(
    files,
    files.map(({ metrics }) => metrics),
    mergeMetrics,
  );
  return {
    features: scaled.length > 0 ? withMemberFigures(figuresOf(scaled.reduce(mergeMetrics)), members) : [],
    scaled_until: formatTimestamp(toNanoseconds(trainEnd)),
    instruments: [...members].map(([symbol, own]) => ({ symbol, rows: own.rows, features: figuresOf(own) })),
  };
}
