import type { Experiment } from "../../engine/experiment/experiment.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { nearestOf } from "../statistics/figures-of.js";
import { HORIZONS_PER_BLOCK } from "../statistics/blocks.js";
import { MIN_BLOCKS } from "../statistics/estimate.js";
import type { Neighbour } from "../statistics/figures.js";
import { type BaselineRegression, renamed } from "./baseline-regression.js";
import type { TrainEvidence, TrainScore } from "./evidence.js";
import type { CandidateFit } from "./partial-correlation.js";
import { refuseBaselineFailures } from "./refuse-failures.js";
import type { SplitName } from "../splits/splits.js";

export type Screening = Pick<TrainEvidence, "outcome" | "reason">;

export interface Screened {
  readonly trainScore: TrainScore;
  readonly screening: Screening;
}

type Columns = readonly FeatureColumn[];
type Settings = Pick<Experiment, "evidence" | "target_s">;

/** Candidates share one replay, and one that fails in it costs only itself. */
export async function screenAll(
  regression: BaselineRegression,
  candidates: Columns,
  held: Columns,
  tested: Columns,
  settings: Settings,
): Promise<Screened[]> {
  if (candidates.length === 0) return [];
  const columns = [...held, ...tested, ...candidates];
  const failures = await regression.scaler.failures(renamed(columns));
  refuseBaselineFailures(held, failures);
  const failureOf = (column: FeatureColumn): FeatureFailure | undefined => failures[columns.indexOf(column)];
  const [compared, sound] = [tested, candidates].map((some) => some.filter((column) => !failureOf(column)));
  const fits = sound.length > 0 ? await regression.fit(sound, held, compared) : [];
  const others = [...held, ...compared];
  return candidates.map((candidate) => {
    const failure = failureOf(candidate);
    if (failure) return failed(failure);
    const fit = fits.at(sound.indexOf(candidate));
    const nearest = nearestOf(
      fit?.correlations.map((correlation, j) => ({ name: others[j].name, correlation })) ?? [],
    );
    const screening = screenFit(fit, nearest, settings);
    const partial = fit?.partial ?? null;
    const score = partial === null || screening.outcome === "copy" ? 0 : Math.abs(partial.t);
    return { trainScore: { score, partial_correlation: partial, nearest, failure: null }, screening };
  });
}

function failed({ cause, message, hook, line }: FeatureFailure): Screened {
  return {
    trainScore: {
      score: 0,
      partial_correlation: null,
      nearest: null,
      failure: { cause, message, hook, line },
    },
    screening: { outcome: "failed", reason: `It failed on the training data: ${message}` },
  };
}

export function tooLittleData(split: SplitName, horizonS: number): string {
  const needed = MIN_BLOCKS * HORIZONS_PER_BLOCK * horizonS;
  return `Not enough evidence: a ${horizonS} s horizon needs ${needed} s of ${split} data in which the mid moves.`;
}

/** Whether a candidate's fit on train is worth a validation test. */
function screenFit(
  fit: CandidateFit | undefined,
  nearest: Neighbour | null,
  { evidence, target_s }: Settings,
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
