import {
  type Blocks,
  cutBlocks,
  firstRow,
  mapBlocks,
  mergeBlocks,
  noBlocks,
} from "../../analysis/statistics/blocks.js";
import {
  type Distribution,
  group,
  joinDistributions,
  sampleDistribution,
} from "../../analysis/statistics/distribution.js";
import { addChunk, mergeMetrics, type Metrics, noMetrics } from "../../analysis/statistics/metrics.js";
import { mergeMoments, type Moments, momentsOf } from "../../analysis/statistics/moments.js";
import type { RowChunk } from "../../analysis/statistics/row-chunks.js";

/** Enough that a histogram's bars do not show the grouping. */
const GROUPS = 4096;
const SAMPLE = 16_384;

export interface SheetPlan {
  /** The one that research judges on comes first. */
  readonly horizonsS: readonly number[];
  /** A day, or less where the data has few. */
  readonly spanS: number;
}

/** Sufficient statistics for one feature's tear sheet. */
export interface SheetSums {
  readonly metrics: Metrics;
  /** The feature with the first target, by the start of each span. */
  readonly spans: ReadonlyMap<number, Blocks<Moments>>;
  readonly distribution: Distribution;
}

export function sheetSumsOf(chunk: RowChunk, { horizonsS, spanS }: SheetPlan): SheetSums {
  const { seconds, features, targets } = chunk;
  const spans = new Map<number, Blocks<Moments>>();
  for (let first = 0; first < seconds.length;) {
    const start = Math.floor(seconds[first] / spanS) * spanS;
    const end = firstRow(seconds, (time) => time >= start + spanS, first + 1);
    const ranges = cutBlocks(seconds.subarray(first, end), noBlocks(horizonsS[0]));
    spans.set(
      start,
      mapBlocks(ranges, ([from, to]) => momentsOf(features[0], targets[0], first + from, first + to)),
    );
    first = end;
  }
  return {
    spans,
    distribution: sampleDistribution(features[0], SAMPLE),
    metrics: addChunk(noMetrics(["feature"], horizonsS), chunk),
  };
}

export function mergeSheetSums(a: SheetSums | undefined, b: SheetSums | undefined): SheetSums | undefined {
  if (!a || !b) return a ?? b;
  const spans = new Map(a.spans);
  for (const [start, blocks] of b.spans) {
    const earlier = spans.get(start);
    spans.set(start, earlier ? mergeBlocks(earlier, blocks, mergeMoments) : blocks);
  }
  const { values, weights } = group(joinDistributions(a.distribution, b.distribution), GROUPS);
  return { metrics: mergeMetrics(a.metrics, b.metrics), spans, distribution: { values, weights } };
}
