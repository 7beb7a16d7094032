import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { withMemberFigures } from "../pools/member-figures.js";
import { secondsIn } from "../splits/cuts.js";
import { SplitData, type SplitDataOptions } from "../splits/split-data.js";
import type { Splits } from "../splits/splits.js";
import { HORIZONS_PER_BLOCK } from "../statistics/blocks.js";
import { MIN_BLOCKS } from "../statistics/estimate.js";
import { figuresOf, finiteOrNull } from "../statistics/figures-of.js";
import type { FeatureFigures } from "../statistics/figures.js";
import type { Square } from "../statistics/products.js";
import { BaselineRegression, renamed } from "./baseline-regression.js";
import type { TrainEvidence, TrainScore, ValidationEvidence } from "./evidence.js";
import { residualCorrelations } from "./partial-correlation.js";
import { clusteredByTime } from "./passes/gains.js";
import { MARTINGALE_TEST, OWN_METRICS, PRODUCTS } from "./passes/passes.js";
import { refuseBaselineFailures } from "./refuse-failures.js";
import { Scaler } from "./scaler.js";
import { screenAll, tooLittleData } from "./screen.js";
import { frozenWeights, outOfSampleR2, pValueOf } from "./validation-test.js";

type Columns = readonly FeatureColumn[];
type OpenSplit = "train" | "validation";

/** Weighs candidates against the baseline features, at the first horizon. It cannot reach the test split. */
export class Judge {
  readonly data: SplitData;
  readonly splits: Splits;
  readonly warnings: readonly string[];
  /** Scales are fixed on train. */
  readonly scaler: Scaler;
  /** How long the validation rows last, told from their times alone. */
  readonly validationS: number;
  /** The same, added up over a pool's members: what it is worth if they are independent. */
  readonly validationBookS: number;
  readonly canValidate: boolean;
  readonly #horizonS: number;
  readonly #train: BaselineRegression;
  readonly #validation: BaselineRegression;

  constructor(data: SplitData) {
    const { splits, experiment } = data;
    this.data = data;
    this.splits = splits;
    this.scaler = new Scaler(data, splits.train);
    this.#horizonS = experiment.target_s[0];
    this.#train = new BaselineRegression(data, splits.train, this.scaler);
    this.#validation = new BaselineRegression(data, splits.validation, this.scaler);
    const purged = { ...splits.validation, to: splits.validation.to - Math.max(...experiment.target_s) };
    this.validationS = secondsIn(data.active(purged));
    this.validationBookS = data.bookSeconds(purged);
    this.canValidate = this.validationS >= MIN_BLOCKS * HORIZONS_PER_BLOCK * this.#horizonS;
    const thin = `${tooLittleData("validation", this.#horizonS)} Nothing can be promoted. Add data, or shorten the horizon.`;
    this.warnings = this.canValidate ? data.warnings : [...data.warnings, thin];
  }

  static async open(options: SplitDataOptions): Promise<Judge> {
    return new Judge(await SplitData.open(options));
  }

  /** Scores variants of a candidate on train, all in one replay. */
  async score(variants: Columns, held: Columns): Promise<TrainScore[]> {
    const screened = await screenAll(this.#train, variants, held, [], this.data.experiment);
    return screened.map(({ trainScore }) => trainScore);
  }

  /** All in one replay. `tested` have failed validation: a near copy of one would only waste the error budget. */
  async screen(candidates: Columns, held: Columns, tested: Columns = []): Promise<TrainEvidence[]> {
    const screened = await screenAll(this.#train, candidates, held, tested, this.data.experiment);
    const sound = candidates.filter((_, i) => screened[i].screening.outcome !== "failed");
    const allFigures = await this.figures(sound, "train");
    return screened.map(({ trainScore, screening }, i) => {
      const figures = allFigures[sound.indexOf(candidates[i])] as FeatureFigures | undefined;
      const evidence = {
        ...trainScore,
        ...screening,
        figures: figures ? { ...figures, nearest: trainScore.nearest } : null,
      };
      if (evidence.outcome !== "promising" || this.canValidate) return evidence;
      return {
        ...evidence,
        outcome: "not_enough_evidence",
        reason: tooLittleData("validation", this.#horizonS),
      };
    });
  }

  /** The correlations on train between what each column adds to the baseline. */
  async kinship(columns: Columns, held: Columns): Promise<Square> {
    const scales = await this.scaler.scales(renamed([...held, ...columns]));
    const products = await this.#train.sweep(PRODUCTS, held, columns, { scales });
    return products ? residualCorrelations(products.xx, 1 + held.length) : [];
  }

  /** The one validation test. Record its cost before anyone learns the result. */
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
    const train = (await this.#train.fit([candidate], held)).at(0);
    if (!train?.partial) return refusal(tooLittleData("train", this.#horizonS));

    const columns = renamed([...held, candidate]);
    const input = { scales: await this.scaler.scales(columns), weights: frozenWeights(train) };
    const martingale = await this.data.sweep(MARTINGALE_TEST, "validation", columns, input);
    refuseBaselineFailures(held, martingale.failures);
    const [failure] = martingale.failures;
    if (failure) return refusal(`It failed on the validation data: ${failure.message}`);

    const validation = (await this.#validation.fit([candidate], held)).at(0);
    if (validation?.varies === false)
      return refusal("Not enough evidence: its value never varies on validation.");
    const sums =
      martingale.result &&
      clusteredByTime(martingale.result, [...martingale.members.values()], this.#horizonS);
    const test = validation && sums && pValueOf(train, validation, sums);
    if (!validation || !test) return refusal(tooLittleData("validation", this.#horizonS));

    const r2 = outOfSampleR2(train.products, validation.products);
    const passed = test.p < alpha;
    const [figures] = await this.figures([candidate], "validation");
    return {
      passed,
      reason: `On validation p = ${test.p.toPrecision(2)}, from the ${test.name}, ${passed ? "below" : "not below"} α = ${alpha.toPrecision(2)}.`,
      alpha,
      p_value: test.p,
      partial_correlation: validation.partial,
      r2_alone: finiteOrNull(r2.alone),
      r2_added: finiteOrNull(r2.added),
      figures,
    };
  }

  /** Each feature's figures on its own; none if the split has no rows. Only those of train may reach a proposer. */
  async figures(columns: Columns, split: OpenSplit): Promise<FeatureFigures[]> {
    if (columns.length === 0) return [];
    const regression = split === "train" ? this.#train : this.#validation;
    const { result = [], members } = await regression.sweepMembers(OWN_METRICS, [], columns, {});
    return result.map((metrics, i) => {
      const own = new Map([...members].map(([member, all]) => [member, all[i]]));
      return { ...withMemberFigures(figuresOf(metrics), own)[0], name: columns[i].name };
    });
  }
}
