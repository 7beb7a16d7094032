import type { Database } from "./database.js";

/** The name under which the ledger records a decision that no person made. */
export const AUTOMATIC = "promotion: auto";

export interface Decision {
  readonly id: number;
  readonly kind: "approve" | "reject" | "retire" | "restore" | "undo";
  readonly featureId: string;
  readonly hypothesis: string;
  /** SHA-256 of the source that was decided on. */
  readonly sourceHash: string;
  /** Absent for a feature that no trial made. */
  readonly trialId?: number;
  /** The decision that an `undo` takes back. */
  readonly undoes?: number;
  readonly reason?: string;
  readonly who: string;
  readonly decidedAt: string;
}

export type NewDecision = Omit<Decision, "id" | "decidedAt">;

const COLUMNS = `id, kind, feature_id AS featureId, hypothesis, source_hash AS sourceHash,
  trial_id AS trialId, undoes, reason, who, decided_at AS decidedAt`;

/** Lists are oldest first. */
export class Decisions {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** The whole record, with undos and what they took back. */
  list(): Decision[] {
    return this.#database.all(`SELECT ${COLUMNS} FROM decisions WHERE applied ORDER BY id`);
  }

  /** Those that are in force: no undos, and nothing undone. */
  standing(): Decision[] {
    return this.#database.all(`SELECT ${COLUMNS} FROM standing_decisions ORDER BY id`);
  }

  /** Begun, and neither confirmed nor dropped. */
  unfinished(): Decision[] {
    return this.#database.all(`SELECT ${COLUMNS} FROM decisions WHERE NOT applied ORDER BY id`);
  }

  /** Records an intention. It counts once it is confirmed. */
  begin(decision: NewDecision): Decision {
    const decidedAt = new Date().toISOString();
    const id = this.#database.run(
      `INSERT INTO decisions (kind, feature_id, hypothesis, source_hash, trial_id, undoes, reason, who, decided_at)
       VALUES (:kind, :featureId, :hypothesis, :sourceHash, :trialId, :undoes, :reason, :who, :decidedAt)`,
      { trialId: null, undoes: null, reason: null, ...decision, decidedAt },
    );
    return { id, ...decision, decidedAt };
  }

  confirm(id: number): void {
    this.#database.run("UPDATE decisions SET applied = 1 WHERE id = :id", { id });
  }

  drop(id: number): void {
    this.#database.run("DELETE FROM decisions WHERE id = :id AND NOT applied", { id });
  }
}
