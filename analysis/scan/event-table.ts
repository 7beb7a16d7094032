import type { DataDetail } from "../../engine/data/records/data-detail.js";
import { clockOf } from "../../engine/experiment/row-request.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { renamed } from "../evidence/baseline-regression.js";
import type { Judge } from "../evidence/judge.js";
import { refuseBaselineFailures } from "../evidence/refuse-failures.js";
import type { Pass, SplitData } from "../splits/split-data.js";
import { HORIZONS_PER_BLOCK } from "../statistics/blocks.js";
import { invert, multiply } from "../statistics/least-squares.js";
import {
  mergeProducts,
  noProducts,
  type Products,
  selectProducts,
  type Square,
} from "../statistics/products.js";
import { addVectors } from "../statistics/vectors.js";
import type { Recipe } from "./grammar/recipe.js";
import { leanBaseline } from "./lean-baseline.js";
import type { RecipeRegression, ResidualInput } from "./passes/fold-stretches.js";
import type { MarkoutInput } from "./passes/markouts.task.js";
import { type Score, recipeScoreOf } from "./passes/score-sums.js";
import type { Channel, Node } from "./passes/screen-sums.js";
import type { Sampling, TableInput } from "./table/table-part.js";
import { Vocabulary } from "./vocabulary.js";

/** Rows are thinned toward this many, as long as two still fall in each horizon. */
const ENOUGH_ROWS = 40_000;
/** Past these the scan reads an equal share from the start of each file. Its finds are then scored on all of train. */
const MAX_ROWS = 400_000;
const MAX_EVENTS = 24_000_000;
/** The screen pays for each block, so it takes fewer and longer ones. */
const SCREEN_BLOCKS = 400;

/**
 * A signal that fades within the horizon moves the price most at its start, and the rest of the return is
 * mostly noise. So the scan looks for signals in a return whose first fifth counts five times.
 */
const EARLY = { share: 0.2, weight: 4 };

const taskOf = (name: string): { module: string } => ({ module: `analysis/scan/passes/${name}` });
const adding = <Input>(name: string): Pass<TableInput & Input, Float64Array[]> => ({
  task: taskOf(name),
  merge: (earlier, later) => earlier.map((sums, i) => addVectors(sums, later[i])),
  takesPeers: true,
});
const COUNT = adding<object>("count");
const SCORE = adding<ResidualInput & { recipes: readonly Recipe[] }>("score");
const SCREEN = adding<ResidualInput & { nodes: readonly Node[]; channels: readonly Channel[] }>("screen");
const MARKOUTS = adding<MarkoutInput>("markouts");
const FIT: Pass<TableInput & { recipes: readonly Recipe[] }, Products> = {
  task: taskOf("fit"),
  merge: mergeProducts,
  takesPeers: true,
};

/** The forward return regressed on the baseline and some recipes. */
export interface TableFit {
  readonly earlyWeight: number;
  readonly regression: RecipeRegression;
  readonly products: Products;
  readonly inverse: Square;
}

function fitOf(all: Products, regressors: Omit<RecipeRegression, "weights">, earlyWeight: number): TableFit {
  const products = selectProducts(all, regressors.held);
  const inverse = invert(products.xx);
  return {
    earlyWeight,
    products,
    inverse,
    regression: { ...regressors, weights: multiply(inverse, products.xy) },
  };
}

function samplingOf(data: SplitData, trainS: number): Sampling {
  const [horizonS] = data.experiment.target_s;
  const { period: own } = clockOf(data.experiment, "research");
  const period = own === "event" ? Math.round(horizonS * 1e8) : own;
  const spacingS = Math.max(
    Math.min(trainS / ENOUGH_ROWS, horizonS / 2),
    Math.min(trainS / MAX_ROWS, horizonS),
  );
  const files = Math.max(1, data.requests("train", []).length);
  const stride = Math.max(1, Math.floor((spacingS * 1e9) / period));
  return {
    period,
    stride,
    earlyS: Math.min(0.99 * horizonS, Math.max(EARLY.share * horizonS, (period * stride) / 1e9)),
    maxRows: Math.ceil((2 * MAX_ROWS) / files),
    maxEvents: Math.ceil(MAX_EVENTS / files),
  };
}

/** The training split's events and the baseline's rows. Each question is a job for each file, with no replay but the first. */
export class EventTable {
  readonly horizonS: number;
  /** The unit of a scaled return, in the experiment's `target_unit`. */
  readonly returnUnit: number;
  readonly #data: SplitData;
  readonly #baseline: readonly FeatureColumn[];
  readonly #input: TableInput;
  readonly #trainS: number;
  /** The same, added up over a pool's members. */
  readonly #bookS: number;

  private constructor(data: SplitData, baseline: readonly FeatureColumn[], scales: TableInput["scales"]) {
    this.#data = data;
    this.#baseline = baseline;
    this.#trainS = data.active(data.splits.train).reduce((total, { from, to }) => total + to - from, 0);
    this.#bookS = data.bookSeconds(data.splits.train);
    this.#input = { scales, sampling: samplingOf(data, this.#bookS) };
    this.horizonS = data.experiment.target_s[0];
    this.returnUnit = scales.target.reach;
  }

  /** `named` are the baseline features that a recipe may build on, by their ids. */
  static async open(
    judge: Judge,
    baseline: readonly FeatureColumn[],
    named: readonly FeatureColumn[],
  ): Promise<EventTable> {
    const columns = renamed(baseline).map((column, i) =>
      named.includes(baseline[i]) ? baseline[i] : column,
    );
    refuseBaselineFailures(baseline, await judge.scaler.failures(columns));
    return new EventTable(judge.data, columns, await judge.scaler.scales(columns));
  }

  /** Builds the table, and tells what it holds. */
  async vocabulary(detail: DataDetail): Promise<Vocabulary> {
    const [rows, ...counts] = (await this.#sweep(COUNT, {})) ?? [new Float64Array(1)];
    const { period, stride } = this.#input.sampling;
    const seconds = (rows[0] * period * stride) / 1e9;
    return new Vocabulary(counts, detail, seconds, Math.min(1, seconds / this.#bookS));
  }

  /** The return that the judge scores, on the whole baseline and some recipes. */
  async fit(recipes: readonly Recipe[]): Promise<TableFit> {
    const products = await this.#products(recipes, 0);
    return fitOf(products, { recipes, held: products.xy.map((_, i) => i) }, 0);
  }

  /** For searching: the front-loaded return, on some recipes and no more of the baseline than it needs. */
  async searchFit(recipes: readonly Recipe[]): Promise<TableFit> {
    const products = await this.#products(recipes, EARLY.weight);
    const { period, stride, earlyS } = this.#input.sampling;
    const rows = products.xx[0][0];
    // A weighted return is worth as much as a plain one of this length.
    const [first, later] = [earlyS, this.horizonS - earlyS];
    const lengthS = ((1 + EARLY.weight) * first + later) ** 2 / ((1 + EARLY.weight) ** 2 * first + later);
    const returns = rows * Math.min(1, (period * stride) / 1e9 / lengthS);
    const held = leanBaseline(products, this.#baseline.length, returns);
    return fitOf(products, { recipes, held }, EARLY.weight);
  }

  /** Exact partial ICs, from columns built in full. */
  async score(recipes: readonly Recipe[], fit: TableFit): Promise<Score[]> {
    if (recipes.length === 0) return [];
    const blockS = HORIZONS_PER_BLOCK * this.horizonS;
    const [shared, ...sums] =
      (await this.#sweep(SCORE, {
        regression: fit.regression,
        earlyWeight: fit.earlyWeight,
        blockS,
        recipes,
      })) ?? [];
    const setting = {
      ...fit,
      overlap: this.horizonS / (3 * blockS),
      maxCorrelation: this.#data.experiment.evidence.max_correlation,
    };
    return sums.map((each) => recipeScoreOf(each, shared, setting));
  }

  /** Each node's sums: see `screen-sums.ts`. */
  async screen(nodes: readonly Node[], channels: readonly Channel[], fit: TableFit): Promise<Float64Array[]> {
    if (nodes.length === 0) return [];
    return (await this.#sweep(SCREEN, { ...this.#inLongBlocks(fit), nodes, channels })) ?? [];
  }

  async markouts(query: Omit<MarkoutInput, keyof ResidualInput>, fit: TableFit): Promise<Float64Array[]> {
    return (await this.#sweep(MARKOUTS, { ...this.#inLongBlocks(fit), ...query })) ?? [];
  }

  async #products(recipes: readonly Recipe[], earlyWeight: number): Promise<Products> {
    const products = await this.#sweep(FIT, { recipes, earlyWeight });
    return products ?? noProducts(1 + this.#baseline.length + recipes.length);
  }

  #inLongBlocks({ regression, earlyWeight }: TableFit): ResidualInput & Pick<TableFit, "earlyWeight"> {
    return {
      regression,
      earlyWeight,
      blockS: Math.max(2 * HORIZONS_PER_BLOCK * this.horizonS, this.#trainS / SCREEN_BLOCKS),
    };
  }

  async #sweep<Input, Result>(
    pass: Pass<TableInput & Input, Result>,
    input: Input,
  ): Promise<Result | undefined> {
    const { result, failures } = await this.#data.sweep(pass, "train", this.#baseline, {
      ...this.#input,
      ...input,
    });
    refuseBaselineFailures(this.#baseline, failures);
    return result;
  }
}
