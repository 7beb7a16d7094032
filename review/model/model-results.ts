import { basename } from "node:path";
import { Ledger } from "../../agent/ledger/ledger.js";
import { compareModels } from "../../analysis/models/compare-models.js";
import type { Comparison } from "../../analysis/models/comparison.js";
import { walkForwardFolds } from "../../analysis/models/folds.js";
import { sharesData } from "../../analysis/splits/splits.js";
import type { Simulation } from "../../analysis/trading/results/simulation.js";
import { listSimulations } from "../../analysis/trading/results/store.js";
import { prepareSimulation } from "../../analysis/trading/simulate-strategy.js";
import { InputError } from "../../engine/errors.js";
import { tradingSchema } from "../../engine/experiment/trading-schema.js";
import { Memo } from "../../engine/memo.js";
import { datasetOfRun } from "../data/datasets.js";
import type { FeatureScopes } from "../data/feature-scopes.js";
import { featuresOf, type Simulations } from "../market/simulated.js";
import { identityOfModel, type ModelScope, ofOneRun, openModelScope } from "./model-scope.js";
import { type FittedWeights, fitWeights, liftView, type LiftView, type ModelView } from "./model-view.js";

/** What is shown of the combined model, remembered for as long as its features and data stay the same. */
export class ModelResults {
  readonly #scopes: FeatureScopes;
  readonly #comparisons = new Memo<Comparison[]>(32);
  readonly #weights = new Memo<FittedWeights>(8);
  readonly #simulations = new Memo<Simulation>(8);

  constructor(scopes: FeatureScopes) {
    this.#scopes = scopes;
  }

  /** Of all the promoted features on a run's data, or only of those that the run promoted. */
  async lift(runId: number, own: boolean = false): Promise<LiftView> {
    const whole = await openModelScope(this.#scopes, datasetOfRun(runId));
    const scope = own ? ofOneRun(whole, runId) : whole;
    const comparisons = scope.promoted.length > 0 ? await this.#compare(scope, 1) : [];
    return liftView(this.#scopes.workspace, scope, comparisons.at(0));
  }

  async model(datasetId?: string): Promise<ModelView> {
    const scope = await openModelScope(this.#scopes, datasetId);
    const { data, columns, registry } = scope;
    const horizons = columns.length > 0 ? await this.#compare(scope, data.experiment.target_s.length) : [];
    const leftOut = registry.problems.map(
      ({ path, reasons }) => `${basename(path)} was left out. ${reasons.join(" ")}`,
    );
    return {
      ...liftView(this.#scopes.workspace, scope, horizons.at(0)),
      ...(await this.#weights.get(identityOfModel(scope), () => fitWeights(scope))),
      experiment: data.experiment.id,
      unit: data.experiment.target_unit,
      features: columns.length,
      horizons,
      warnings: [...leftOut, ...data.warnings],
    };
  }

  /** The model as `simulate` would trade it, and then the stored simulations that are of no single feature. */
  async trading(datasetId?: string): Promise<Simulations> {
    const scope = await openModelScope(this.#scopes, datasetId);
    const { simulations, problems } = await listSimulations(this.#scopes.workspace);
    const { splits } = scope.data;
    const stored = simulations.filter(
      (each) =>
        featuresOf(each).length !== 1 &&
        sharesData(each.splits, splits, "validation") &&
        each.splits.validation.to <= splits.validation.to,
    );
    try {
      const fresh = scope.columns.length > 0 ? [await this.#simulate(scope)] : [];
      return { simulations: [...fresh, ...stored], problems };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { simulations: stored, problems: [error.message, ...problems] };
    }
  }

  #compare(scope: ModelScope, horizons: number): Promise<Comparison[]> {
    return this.#comparisons.get([identityOfModel(scope), horizons], () =>
      compareModels(scope.data, scope, walkForwardFolds(scope.data), horizons),
    );
  }

  #simulate(scope: ModelScope): Promise<Simulation> {
    const { workspace, executor } = this.#scopes;
    const { data, columns } = scope;
    const trials = Ledger.read(workspace, (ledger) => ledger.data.trials(data.splits));
    const terms = data.experiment.trading;
    const trading = tradingSchema.parse({ ...terms, signal: "ridge", combine: undefined });
    const warnings = terms
      ? []
      : ["The experiment has no `trading:` block, so this pays the spread and no fees."];
    return this.#simulations.get([identityOfModel(scope), trials], async () => {
      const choice = { columns, combine: "ridge" } as const;
      const { trade } = await prepareSimulation({ data, executor, trading, choice, trials, warnings });
      return { ...(await trade()), name: "", files: [] };
    });
  }
}
