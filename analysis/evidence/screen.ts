import type { Experiment } from "../../engine/experiment/experiment.js";
import { HORIZONS_PER_BLOCK } from "../statistics/blocks.js";
import { MIN_BLOCKS } from "../statistics/estimate.js";
import type { Neighbour } from "../statistics/figures.js";
import type { TrainEvidence } from "./evidence.js";
import type { CandidateFit } from "./partial-correlation.js";
import type { SplitName } from "../splits/splits.js";

export type Screening = Pick<TrainEvidence, "outcome" | "reason">;

export function tooLittleData(split: SplitName, horizonS: number): string {
  const needed = MIN_BLOCKS * HORIZONS_PER_BLOCK * horizonS;
  return `Not enough evidence: a ${horizonS} s horizon needs ${needed} s of ${split} data in which the mid moves.`;
}

/** Whether a candidate's fit on train is worth a validation test. */
export function screenFit(
  fit: CandidateFit | undefined,
  nearest: Neighbour | null,
  { evidence, target_s }: Pick<Experiment, "evidence" | "target_s">,
): Screening {
  const tooLittle = { outcome: "not_enough_evidence", reason: tooLittleData("train", target_s[0]) } as const;
  if (fit === undefined || fit.blocks < MIN_BLOCKS) return tooLittle;
  if (!fit.varies) {
    return {
      outcome: "not_enough_evidence",
      reason: "Not enough evidence: its value never varies on train.",
    };
  }
  if (nearest && Math.abs(nearest.correlation) >= evidence.max_correlation) {
    const reason = `A copy of ${nearest.name}: their correlation is ${nearest.correlation.toFixed(3)}.`;
    return { outcome: "copy", reason };
  }
  if (fit.spanned >= evidence.max_correlation) {
    const reason = `A copy of a mix of the baseline features: their correlation is ${fit.spanned.toFixed(3)}.`;
    return { outcome: "copy", reason };
  }
  if (fit.partial === null) return tooLittle;

  const { value, t } = fit.partial;
  const figure = `Its partial IC on train is ${value.toFixed(3)} (t = ${t.toFixed(1)})`;
  return Math.abs(t) >= evidence.min_train_t
    ? { outcome: "promising", reason: `${figure}.` }
    : { outcome: "weak", reason: `${figure}, and a validation test needs |t| of ${evidence.min_train_t}.` };
}
