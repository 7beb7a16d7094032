import { Memo } from "../../engine/memo.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import { HORIZONS_PER_BLOCK } from "../statistics/blocks.js";
import { MIN_BLOCKS } from "../statistics/estimate.js";
import { figuresOf, finiteOrNull, nearestOf } from "../statistics/figures-of.js";
import type { FeatureFigures } from "../statistics/figures.js";
import type { TrainEvidence, TrainScore, ValidationEvidence } from "./evidence.js";
import { type CandidateFit, fitCandidate, fitBaseline, type BaselineFit } from "./partial-correlation.js";
import { METRICS, CANDIDATE_PRODUCTS, PRODUCTS, MARTINGALE_TEST } from "./passes/passes.js";
import type { Scales } from "../statistics/scale.js";
import { Scaler } from "./scaler.js";
import { screenFit, type Screening, tooLittleData } from "./screen.js";
import { SplitData, type SplitDataOptions } from "../splits/split-data.js";
import type { Splits } from "../splits/splits.js";
import { outOfSampleR2, pValueOf, frozenWeights } from "./validation-test.js";

type Columns = readonly FeatureColumn[];
type OpenSplit = "train" | "validation";

/** Held sets whose fits are remembered. A run's set changes only on a promotion. */
const REMEMBERED_FITS = 8;

/** Weighs candidates against the baseline features, at the first horizon. It cannot reach the test split. */
export class Judge {
  readonly data: SplitData;
  readonly splits: Splits;
  readonly warnings: readonly string[];
  readonly #horizonS: number;
  readonly #scaler: Scaler;
  readonly #baselineFits = new Memo<BaselineFit | undefined>(REMEMBERED_FITS);
  readonly #canValidate: boolean;

  constructor(data: SplitData) {
    this.data = data;
    this.splits = data.splits;
    this.#horizonS = data.experiment.target_s[0];
    this.#scaler = new Scaler(data, data.splits.train);
    this.#canValidate = blocksInValidation(data) >= MIN_BLOCKS;
    const thin = `${tooLittleData("validation", this.#horizonS)} Nothing can be promoted. Add data, or shorten the horizon.`;
    this.warnings = this.#canValidate ? data.warnings : [...data.warnings, thin];
  }

  static async open(options: SplitDataOptions): Promise<Judge> {
    return new Judge(await SplitData.open(options));
  }

  /** Scores variants of a candidate on train, all in one replay. */
  async score(variants: Columns, held: Columns): Promise<TrainScore[]> {
    const screened = await this.#screenAll(variants, held, []);
    return screened.map(({ trainScore }) => trainScore);
  }

  /** `tested` have failed validation: a near copy of one would only waste the error budget. */
  async screen(candidate: FeatureColumn, held: Columns, tested: Columns = []): Promise<TrainEvidence> {
    const [{ trainScore, screening }] = await this.#screenAll([candidate], held, tested);
    const figures = screening.outcome === "failed" ? null : await this.figures(candidate, "train");
    const evidence = {
      ...trainScore,
      ...screening,
      figures: figures && { ...figures, nearest: trainScore.nearest },
    };
    if (evidence.outcome !== "promising" || this.#canValidate) return evidence;
    return {
      ...evidence,
      outcome: "not_enough_evidence",
      reason: tooLittleData("validation", this.#horizonS),
    };
  }

  /** The one validation test. Record `alpha` as spent before anyone learns the result. */
  async validate(candidate: FeatureColumn, held: Columns, alpha: number): Promise<ValidationEvidence> {
    const refusal = (reason: string): ValidationEvidence => ({
      passed: false,
      reason,
      alpha,
      p_value: null,
      partial_correlation: null,
      r2_alone: null,
      r2_added: null,
      figures: null,
    });
    const columns = [...held, candidate];
    const train = (await this.#fit("train", [candidate], held)).at(0);
    if (!train?.partial) return refusal(tooLittleData("train", this.#horizonS));

    const scales = await this.#scaler.scales(columns);
    const martingale = await this.data.sweep(MARTINGALE_TEST, "validation", unique(columns), {
      scales,
      weights: frozenWeights(train),
    });
    const failure = martingale.failures.find(({ key }) => key === candidate.feature.key);
    if (failure) return refusal(`It failed on the validation data: ${failure.message}`);

    const validation = (await this.#fit("validation", [candidate], held)).at(0);
    if (validation?.varies === false)
      return refusal("Not enough evidence: its value never varies on validation.");
    const p = validation && martingale.result ? pValueOf(train, validation, martingale.result) : null;
    if (!validation || p === null) return refusal(tooLittleData("validation", this.#horizonS));

    const r2 = outOfSampleR2(train.products, validation.products);
    const passed = p < alpha;
    return {
      passed,
      reason: `On validation p = ${p.toPrecision(2)}, ${passed ? "below" : "not below"} the level of ${alpha.toPrecision(2)}.`,
      alpha,
      p_value: p,
      partial_correlation: validation.partial,
      r2_alone: finiteOrNull(r2.alone),
      r2_added: finiteOrNull(r2.added),
      figures: await this.figures(candidate, "validation"),
    };
  }

  /** One feature's figures on its own. Only those of train may reach a proposer. */
  async figures(column: FeatureColumn, split: OpenSplit): Promise<FeatureFigures | null> {
    const { result } = await this.data.sweep(METRICS, split, [column], {});
    return result ? figuresOf(result)[0] : null;
  }

  async #screenAll(
    candidates: Columns,
    held: Columns,
    tested: Columns,
  ): Promise<{ trainScore: TrainScore; screening: Screening }[]> {
    const failures = await this.#scaler.failures(unique(candidates));
    const sound = candidates.filter((_, i) => failures[i] === undefined);
    const fits = sound.length > 0 ? await this.#fit("train", sound, held, tested) : [];
    const others = [...held, ...tested];
    return candidates.map((candidate, i) => {
      const failure = failures[i];
      if (failure) return failed(failure);
      const fit = fits.at(sound.indexOf(candidate));
      const nearest = nearestOf(
        fit?.correlations.map((correlation, j) => ({ name: others[j].name, correlation })) ?? [],
      );
      const screening = screenFit(fit, nearest, this.data.experiment);
      const partial = fit?.partial ?? null;
      const score = partial === null || screening.outcome === "copy" ? 0 : Math.abs(partial.t);
      return { trainScore: { score, partial_correlation: partial, nearest, failure: null }, screening };
    });
  }

  /** Empty if the split has no rows. */
  async #fit(
    split: OpenSplit,
    candidates: Columns,
    held: Columns,
    compared: Columns = [],
  ): Promise<CandidateFit[]> {
    const columns = unique([...held, ...compared, ...candidates]);
    const scales = await this.#scaler.scales(columns);
    const baselineFit = await this.#baselineFit(split, held, {
      ...scales,
      features: scales.features.slice(0, held.length),
    });
    if (baselineFit === undefined) return [];
    const plan = { weights: baselineFit.weights, candidates: candidates.length };
    const { result } = await this.data.sweep(CANDIDATE_PRODUCTS, split, columns, { scales, plan });
    return result ? candidates.map((_, i) => fitCandidate(baselineFit, result, i, this.#horizonS)) : [];
  }

  #baselineFit(split: OpenSplit, held: Columns, scales: Scales): Promise<BaselineFit | undefined> {
    return this.#baselineFits.get([split, held.map(({ feature }) => feature.key)], async () => {
      const { result } = await this.data.sweep(PRODUCTS, split, unique(held), { scales });
      return result && fitBaseline(result);
    });
  }
}

/** Variants, and a candidate and its parent, may share a name. */
function unique(columns: Columns): FeatureColumn[] {
  return columns.map(({ feature }, i) => ({ name: `column_${i}`, feature }));
}

function failed({ cause, message, hook, line }: FeatureFailure): {
  trainScore: TrainScore;
  screening: Screening;
} {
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

/** How many blocks the validation rows can fill, told from their times alone. */
function blocksInValidation(data: SplitData): number {
  const { from, to } = data.splits.validation;
  const { target_s } = data.experiment;
  const seconds = data
    .active({ from, to: to - Math.max(...target_s) })
    .reduce((total, period) => total + period.to - period.from, 0);
  return Math.floor(seconds / (HORIZONS_PER_BLOCK * target_s[0]));
}
