import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { SplitData } from "../splits/split-data.js";
import type { Period } from "../statistics/row-chunks.js";
import { BaselineRegression } from "./baseline-regression.js";
import type { TrainEvidence } from "./evidence.js";
import { OWN_METRICS } from "./passes/passes.js";
import { figuresOf } from "../statistics/figures-of.js";
import { Scaler } from "./scaler.js";
import { screenAll } from "./screen.js";

/** After these shares of train, the candidates are looked at. */
const LOOKS = [1 / 3, 2 / 3];
/** Days of equal length differ by a few seconds. */
const SLACK = 0.02;

/** The leading parts of train that end where trading pauses, so that their files are replayed whole and cached. */
function leadingPeriods(data: SplitData): Period[] {
  const { train } = data.splits;
  const active = data.active(train);
  const purgeS = Math.max(...data.experiment.target_s);
  let seconds = 0;
  const passed = active.map(({ from, to }) => (seconds += to - from));
  const pauses = LOOKS.map((share) => passed.findIndex((each) => each >= (share - SLACK) * seconds));
  return [...new Set(pauses)]
    .filter((pause) => pause < active.length - 1)
    .map((pause) => ({ from: train.from, to: active[pause].to + purgeS }));
}

/**
 * Replays candidates on the first days of train, and gives the evidence against those that need go no
 * further: a failure, a copy, or a partial IC whose whole interval lies below `neededIc`.
 */
export async function dropHopeless(
  data: SplitData,
  candidates: readonly FeatureColumn[],
  held: readonly FeatureColumn[],
  neededIc: number,
): Promise<Map<FeatureColumn, TrainEvidence>> {
  const dropped = new Map<FeatureColumn, TrainEvidence>();
  for (const period of leadingPeriods(data)) {
    const left = candidates.filter((column) => !dropped.has(column));
    const regression = new BaselineRegression(data, period, new Scaler(data, period));
    const screened = await screenAll(regression, left, held, [], data.experiment);
    const measured: [FeatureColumn, Omit<TrainEvidence, "figures">][] = [];
    screened.forEach(({ trainScore, screening }, i) => {
      const partial = trainScore.partial_correlation;
      const evidence = { ...trainScore, ...screening };
      if (screening.outcome === "failed") dropped.set(left[i], { ...evidence, figures: null });
      else if (screening.outcome === "copy") measured.push([left[i], evidence]);
      else if (partial && Math.max(partial.high, -partial.low) < neededIc) {
        const reason =
          `On the first part of train its partial IC is ${partial.value.toFixed(3)} (t = ${partial.t.toFixed(1)}), ` +
          `too far below the ${neededIc.toFixed(3)} that validation can confirm.`;
        measured.push([left[i], { ...evidence, outcome: "weak", reason }]);
      }
    });
    if (measured.length === 0) continue;
    const metrics = await regression.sweep(
      OWN_METRICS,
      [],
      measured.map(([column]) => column),
      {},
    );
    measured.forEach(([column, evidence], i) =>
      dropped.set(column, {
        ...evidence,
        figures: metrics ? { ...figuresOf(metrics[i])[0], name: column.name } : null,
      }),
    );
  }
  return dropped;
}
