import { WorkError } from "../../engine/errors.js";
import { Memo } from "../../engine/memo.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { Pass, SplitData, Swept } from "../splits/split-data.js";
import type { Period } from "../statistics/row-chunks.js";
import { type BaselineFit, type CandidateFit, fitBaseline, fitCandidate } from "./partial-correlation.js";
import { CANDIDATE_PRODUCTS, PRODUCTS } from "./passes/passes.js";
import { refuseBaselineFailures } from "./refuse-failures.js";
import type { Scaler } from "./scaler.js";

type Columns = readonly FeatureColumn[];

/** Baselines whose fits are remembered. A run's baseline changes only on a promotion. */
const REMEMBERED_FITS = 4;

/** Variants, and a candidate and its parent, may share a name. */
export function renamed(columns: Columns): FeatureColumn[] {
  return columns.map((column, i) => ({ ...column, name: `column_${i}` }));
}

/** Regresses the forward return on a baseline within one period, and fits candidates beside it. */
export class BaselineRegression {
  readonly scaler: Scaler;
  readonly #data: SplitData;
  readonly #period: Period;
  readonly #fits = new Memo<BaselineFit | undefined>(REMEMBERED_FITS);

  constructor(data: SplitData, period: Period, scaler: Scaler) {
    this.scaler = scaler;
    this.#data = data;
    this.#period = period;
  }

  /** Empty if the period has no rows. `compared` are only correlated with the candidates. */
  async fit(candidates: Columns, held: Columns, compared: Columns = []): Promise<CandidateFit[]> {
    const columns = [...held, ...compared, ...candidates];
    const scales = await this.scaler.scales(renamed(columns));
    const baseline = await this.#fits.get(
      held.map(({ feature }) => feature.key),
      async () => {
        const own = { ...scales, features: scales.features.slice(0, held.length) };
        const products = await this.sweep(PRODUCTS, held, [], { scales: own });
        return products && fitBaseline(products);
      },
    );
    if (baseline === undefined) return [];
    const plan = { weights: baseline.weights, candidates: candidates.length };
    const sums = await this.sweep(CANDIDATE_PRODUCTS, held, [...compared, ...candidates], { scales, plan });
    const [horizonS] = this.#data.experiment.target_s;
    return sums ? candidates.map((_, i) => fitCandidate(baseline, sums, i, horizonS)) : [];
  }

  /** The `others` have been replayed here without fault, so a failure of theirs is the machine's. */
  async sweep<Input, Result>(
    pass: Pass<Input, Result>,
    held: Columns,
    others: Columns,
    input: Input,
  ): Promise<Result | undefined> {
    return (await this.sweepMembers(pass, held, others, input)).result;
  }

  /** The same, with the result of each member of a pool. */
  async sweepMembers<Input, Result>(
    pass: Pass<Input, Result>,
    held: Columns,
    others: Columns,
    input: Input,
  ): Promise<Swept<Result>> {
    const swept = await this.#data.sweep(pass, this.#period, renamed([...held, ...others]), input);
    refuseBaselineFailures(held, swept.failures);
    const [failure] = swept.failures;
    if (failure)
      throw new WorkError(`${failure.id} failed on data that it had replayed before: ${failure.message}`);
    return swept;
  }
}
