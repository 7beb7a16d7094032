import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { rowRequest } from "../../engine/experiment/row-request.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { DayHealth } from "../../engine/rows/health.js";
import type { RowRequest } from "../../engine/rows/row-request.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { toNanoseconds } from "../../engine/time/timestamp.js";
import { legBefore } from "../chains/leg-before.js";
import type { Leg } from "../chains/plan-legs.js";
import type { Period } from "../statistics/row-chunks.js";
import { checkData, type CheckedData, type DataOptions, namedFile } from "./check-data.js";
import { activeWithin, secondsIn, unionOf } from "./cuts.js";
import type { ActiveLeg } from "./in-time-order.js";
import { syntheticMixture } from "./instruments.js";
import { activeMemberOf, legsByMember, untrainedWarnings, withPeers } from "./member-legs.js";
import { MemberScaler, type MemberScales } from "./member-scaler.js";
import type { Part } from "./part.js";
import { type SealedPeriod, sealedPeriods } from "./seals.js";
import { overlaps, planSplits, type SplitName, type Splits } from "./splits.js";
import { type Pass, sweepParts, type Swept } from "./sweep-parts.js";
import { DISTRIBUTIONS } from "./tasks.js";

const MAX_REASONS = 6;

export interface SplitDataOptions extends DataOptions {
  /** Every plan that the workspace has used. */
  readonly earlier?: readonly Splits[];
  /** The test splits that nobody has opened. By default, all those of `earlier`. */
  readonly seals?: readonly SealedPeriod[];
  /** Used as they are, to reproduce a run. */
  readonly splits?: Splits;
}

export type { Pass, Swept };

/** An experiment's files in time order, cut into splits. All evidence reads its rows through this. */
export class SplitData {
  readonly experiment: Experiment;
  readonly splits: Splits;
  /** The instruments of a pool that have rows. Empty for any other experiment. */
  readonly members: readonly string[];
  /** For the user alone: they cover the test split too. */
  readonly warnings: readonly string[];
  readonly health: readonly DayHealth[];
  /** A pool's are by member, and then in time order. */
  readonly #legs: readonly ActiveLeg[];
  readonly #options: SplitDataOptions;
  readonly #checked: CheckedData;
  readonly #scaler: MemberScaler;

  private constructor(options: SplitDataOptions, checked: CheckedData, scaledOn?: Period) {
    const { legs, health, alarms, warnings } = checked;
    this.experiment = options.experiment;
    this.health = health;
    this.#options = options;
    this.#checked = checked;
    const byMember = legsByMember(legs);
    this.#legs = [...byMember.values()].flat();
    this.members = [...new Set(this.#legs.flatMap(({ member }) => member ?? []))];
    if (this.#legs.length === 0) {
      const reasons = [...alarms, ...warnings].slice(0, MAX_REASONS);
      throw new InputError(`There is no data to weigh features on. ${reasons.join(" ")}`);
    }
    const { earlier = [], seals = sealedPeriods(earlier, []) } = options;
    const pool =
      this.members.length > 0
        ? this.members.map((name) => activeMemberOf(byMember.get(name) ?? []))
        : undefined;
    const { symbols } = activeMemberOf(this.#legs);
    const plan = options.splits
      ? { splits: options.splits, warnings: [] }
      : planSplits(symbols, this.active(), options.experiment.splits, earlier, seals, pool);
    this.splits = plan.splits;
    this.warnings = [
      ...alarms,
      ...untrainedWarnings(byMember, plan.splits.train),
      ...plan.warnings,
      ...warnings,
    ];
    this.#scaler = new MemberScaler((columns) =>
      sweepParts(DISTRIBUTIONS, this.requests(scaledOn ?? "train", columns), {}, options),
    );
  }

  static async open(options: SplitDataOptions): Promise<SplitData> {
    return new SplitData(options, await checkData(options));
  }

  /** For whatever would spend the error budget. */
  refuseSyntheticMixture(): void {
    const mixture = syntheticMixture(this.#legs.map(namedFile));
    if (mixture) throw new InputError(mixture);
  }

  /** For a fit that may know only `past`: if that ends within train, a pool's members are scaled on it alone. */
  knownBy(past: Period): SplitData {
    if (this.members.length === 0 || past.to >= this.splits.train.to) return this;
    return new SplitData({ ...this.#options, splits: this.splits }, this.#checked, past);
  }

  /** What a sweep does to each member's rows. */
  memberScales(columns: readonly FeatureColumn[]): Promise<MemberScales> {
    return this.#scaler.scales(columns);
  }

  /** When there are rows: within a period or at all, in one request's files or in any. */
  active(within?: Period, only?: DataFile | Pick<RowRequest, "file" | "chain" | "read">): Period[] {
    const isAsked = ({ file, chain, read }: Leg): boolean => {
      if (!only || !("file" in only)) return !only || file === only;
      const isItsBook = !read || read.instrument === only.read.instrument;
      return isItsBook && file === only.file && chain?.opensAt === only.chain?.opensAt;
    };
    const own = this.#legs.flatMap(({ leg, active }) => (isAsked(leg) ? active : []));
    const all = this.members.length > 0 ? unionOf(own) : own;
    return within ? activeWithin(all, within) : all;
  }

  /** The seconds of a period that have rows, added up over a pool's members. */
  bookSeconds(within: Period): number {
    return secondsIn(this.#legs.flatMap(({ active }) => activeWithin(active, within)));
  }

  /**
   * Each file's part of a split. No record from the split's end on is replayed, and rows stop the
   * longest horizon before it, so that no return belongs to two splits.
   */
  requests(split: SplitName | Period, columns: readonly FeatureColumn[]): Part[] {
    const { from, to } = typeof split === "string" ? this.splits[split] : split;
    const period = { from, to: to - Math.max(...this.experiment.target_s) };
    const end = toNanoseconds(to);
    return this.#legs
      .filter(({ active }) => active.some((open) => overlaps(open, period)))
      .map(({ leg, span, symbols, member }) => {
        const request: RowRequest = {
          ...rowRequest(this.experiment, leg.file, columns, "research"),
          ...legBefore(leg, end),
        };
        return {
          request: span.last < end ? request : { ...request, until: end - 1n },
          period,
          symbol: member ?? symbols[0],
          ...(member !== undefined && { member }),
        };
      });
  }

  /** Runs a pass over a split's rows. A pool's come scaled, member by member. */
  async sweep<Input, Result>(
    pass: Pass<Input, Result>,
    split: SplitName | Period,
    columns: readonly FeatureColumn[],
    input: Input,
  ): Promise<Swept<Result>> {
    const parts = this.requests(split, columns);
    if (this.members.length === 0) return sweepParts(pass, parts, input, this.#options);
    const scales = await this.memberScales(columns);
    const scaled = parts.map((part) => ({ ...part, scale: scales.of(part.member ?? "") }));
    const jobs = pass.takesPeers
      ? withPeers(scaled, ({ period, request }) => this.active(period, request))
      : scaled;
    return sweepParts(pass, jobs, input, this.#options, scales.failures);
  }
}
