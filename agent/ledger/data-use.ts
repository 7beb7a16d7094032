import type { Spending } from "../../analysis/evidence/error-budget.js";
import { type SealedPeriod, sealedPeriods } from "../../analysis/splits/seals.js";
import { memberSplits, sharesData, type Splits } from "../../analysis/splits/splits.js";
import type { Database } from "./database.js";

/** One look at a test split. */
export interface Opening {
  readonly id: number;
  readonly splits: Splits;
  readonly openedAt: string;
  readonly report: unknown;
}

/** What has been done with which data, in any run: what was seen, tested on and unsealed. */
export class DataUse {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Every plan that was used, oldest first. */
  splits(): Splits[] {
    const sql = "SELECT plan AS planJson FROM splits ORDER BY id";
    return this.#database.all<{ plan: Splits }>(sql).map((row) => row.plan);
  }

  /** Marks a plan as used, and returns its id. */
  recordSplits(splits: Splits): number {
    const plan = JSON.stringify(splits);
    this.#database.run("INSERT OR IGNORE INTO splits (plan) VALUES (:plan)", { plan });
    return this.#database.number("SELECT id FROM splits WHERE plan = :plan", { plan });
  }

  /** The validation tests taken on any part of this plan's validation data. A pool has the most of any member's. */
  spending(splits: Splits): Spending {
    const rows = this.#database.all<Spending & { plan: Splits }>(`
      SELECT plan AS planJson, count(*) AS tests, total(alpha > 0) AS charged, total(alpha) AS spent
      FROM trials JOIN runs ON runs.id = run_id JOIN splits ON splits.id = splits_id
      WHERE alpha IS NOT NULL GROUP BY splits.id`);
    const byMember = memberSplits(splits).map((own) =>
      rows.filter(({ plan }) => sharesData(plan, own, "validation")),
    );
    const total = (key: keyof Spending): number =>
      Math.max(...byMember.map((shared) => shared.reduce((sum, row) => sum + row[key], 0)));
    return { tests: total("tests"), charged: total("charged"), spent: total("spent") };
  }

  /** How many trials, of any run, were weighed on any part of this plan's train or validation data. */
  trials(splits: Splits): number {
    const rows = this.#database.all<{ plan: Splits; trials: number }>(`
      SELECT plan AS planJson, count(*) AS trials
      FROM trials JOIN runs ON runs.id = run_id JOIN splits ON splits.id = splits_id GROUP BY splits.id`);
    const seen = (plan: Splits): Splits => ({ ...plan, train: { ...plan.train, to: plan.validation.to } });
    return rows
      .filter(({ plan }) => sharesData(seen(plan), seen(splits), "train"))
      .reduce((sum, row) => sum + row.trials, 0);
  }

  /** Call it before the report is shown to anyone. Returns the opening's id. */
  recordOpening(splits: Splits, report: unknown): number {
    return this.#database.transaction(() =>
      this.#database.run(
        "INSERT INTO openings (splits_id, opened_at, report) VALUES (:plan, :now, :report)",
        {
          plan: this.recordSplits(splits),
          now: new Date().toISOString(),
          report: JSON.stringify(report),
        },
      ),
    );
  }

  sealed(): SealedPeriod[] {
    const opened = this.openings().map(({ splits }) => splits);
    return sealedPeriods(this.splits(), opened);
  }

  /** Oldest first: all of them, or those of any part of this plan's test data. */
  openings(splits?: Splits): Opening[] {
    const openings = this.#database.all<Opening>(`
      SELECT openings.id, plan AS splitsJson, opened_at AS openedAt, report AS reportJson
      FROM openings JOIN splits ON splits.id = splits_id ORDER BY openings.id`);
    return splits ? openings.filter((opening) => sharesData(opening.splits, splits, "test")) : openings;
  }
}
