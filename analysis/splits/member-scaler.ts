import { Memo } from "../../engine/memo.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { type MemberScale, returnFactors } from "../pools/member-scale.js";
import type { Distributions } from "../statistics/distributions.js";
import { type Scale, scaleOf } from "../statistics/scale.js";
import { ColumnMemo } from "./column-memo.js";
import type { Swept } from "./sweep-parts.js";

type Columns = readonly FeatureColumn[];

const NEVER_VARIES: Scale = { centre: 0, reach: 0 };

export interface MemberScales {
  of(member: string): MemberScale;
  /** Met while measuring them. */
  readonly failures: readonly FeatureFailure[];
}

/** Measures the scale of each feature, and of the returns, in each member of a pool. */
export class MemberScaler {
  readonly #sweep: (columns: Columns) => Promise<Swept<Distributions>>;
  readonly #returns = new Memo<Map<string, number>>(1);
  readonly #features: ColumnMemo<{ scales: Map<string, Scale>; failures: FeatureFailure[] }>;

  /** `sweep` gives the distributions of the rows as they are. */
  constructor(sweep: (columns: Columns) => Promise<Swept<Distributions>>) {
    this.#sweep = sweep;
    this.#features = new ColumnMemo(async (columns) => {
      const { members, failures } = await sweep(columns);
      return columns.map(({ feature }, i) => ({
        scales: new Map([...members].map(([name, all]) => [name, scaleOf(all[i])])),
        failures: failures.filter(({ key }) => key === feature.key).slice(0, 1),
      }));
    });
  }

  async scales(columns: Columns): Promise<MemberScales> {
    const features = await this.#features.of(columns);
    const returns = await this.#returns.get("", async () => {
      const { members } = await this.#sweep([]);
      return returnFactors(new Map([...members].map(([name, [target]]) => [name, scaleOf(target, 0)])));
    });
    return {
      of: (member) => ({
        features: features.map(({ scales }) => scales.get(member) ?? NEVER_VARIES),
        returns: returns.get(member) ?? 0,
      }),
      failures: features.flatMap(({ failures }) => failures),
    };
  }
}
