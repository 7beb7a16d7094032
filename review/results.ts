import type { FeatureFigures, Neighbour } from "../analysis/statistics/figures.js";
import type { FeatureColumn } from "../engine/replay/runtime/feature-module.js";
import { Memo } from "../engine/memo.js";
import type { FeatureScope, FeatureScopes } from "./data/feature-scopes.js";
import { type Chart, type ChartChoice, drawChart } from "./market/market.js";
import { simulationsOf } from "./market/simulated.js";
import { MarkoutResults } from "./model/markout-results.js";
import { ModelResults } from "./model/model-results.js";
import { nearestFeatures, type TearSheet, tearSheet, trainFigures } from "./sheet/tear-sheet.js";

const identityOf = ({ key, column, splits }: FeatureScope): unknown => [key, column.feature.key, splits];
const keysOf = (columns: readonly FeatureColumn[]): string[] => columns.map(({ feature }) => feature.key);

/** What takes a replay to compute, remembered for as long as its feature, data and seal stay the same. */
export class Results {
  readonly models: ModelResults;
  readonly scan: MarkoutResults;
  readonly #scopes: FeatureScopes;
  readonly #sheets = new Memo<TearSheet>(64);
  readonly #neighbours = new Memo<Neighbour[]>(64);
  readonly #figures = new Memo<FeatureFigures[]>(8);
  readonly #charts = new Memo<Chart>(4);

  constructor(scopes: FeatureScopes) {
    this.#scopes = scopes;
    this.models = new ModelResults(scopes);
    this.scan = new MarkoutResults(scopes);
  }

  sheet(scope: FeatureScope): Promise<TearSheet> {
    return this.#sheets.get(identityOf(scope), () => tearSheet(scope, this.#scopes.executor));
  }

  async nearest(scope: FeatureScope): Promise<Neighbour[]> {
    const held = await this.#scopes.held(scope.data);
    return this.#neighbours.get([identityOf(scope), keysOf(held)], () => nearestFeatures(scope, held));
  }

  /** On train, of the baseline features or of the whole registry. */
  async figures(datasetId: string | undefined, all: boolean): Promise<FeatureFigures[]> {
    const { key, data } = await this.#scopes.dataset(datasetId);
    const columns = all ? (await this.#scopes.registry()).columns() : await this.#scopes.held(data);
    return this.#figures.get([key, keysOf(columns)], () => trainFigures(data, columns));
  }

  async chart(scope: FeatureScope, choice: ChartChoice): Promise<Chart> {
    const { workspace } = this.#scopes;
    const simulations = choice.simulation ? (await simulationsOf(workspace, scope)).simulations : [];
    const simulation = simulations.find(({ name }) => name === choice.simulation);
    return this.#charts.get([identityOf(scope), choice, simulation?.created_at], () =>
      drawChart(this.#scopes, scope, choice, simulation),
    );
  }
}
