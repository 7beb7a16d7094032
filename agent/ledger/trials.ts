import type { Database } from "./database.js";
import type { Texts } from "./texts.js";
import type { Finalist, NewTrial, OpenTrial, TrialResult, Status, Trial, TrialDetail } from "./trial.js";

const STATUS = `
  CASE WHEN outcome != 'passed' THEN outcome ELSE coalesce((
    SELECT CASE kind WHEN 'reject' THEN 'declined' WHEN 'retire' THEN 'retired' ELSE 'promoted' END
    FROM standing_decisions WHERE trial_id = trials.id ORDER BY id DESC LIMIT 1
  ), 'pending') END`;

const SELECT = `
  SELECT id, run_id AS runId, move, parents AS parentsJson, proposer, model, tokens, dollars, text AS source,
    source_hash AS sourceHash, memo AS memoJson, proposed_at AS proposedAt, settled_at AS settledAt,
    outcome, ${STATUS} AS status, reason, feature AS featureJson, findings AS findingsJson, train AS trainJson
  FROM trials JOIN texts ON hash = source_hash WHERE settled_at IS NOT NULL`;

const IS_FINAL = "iif(is_final, 'true', 'false') AS finalJson";

const toJson = (value: unknown): string | undefined => JSON.stringify(value);

/** Lists are oldest first, and hold finished trials unless they say otherwise. */
export class Trials {
  readonly #database: Database;
  readonly #texts: Texts;

  constructor(database: Database, texts: Texts) {
    this.#database = database;
    this.#texts = texts;
  }

  get(id: number): Trial | undefined {
    return this.#database.get(`${SELECT} AND id = :id`, { id });
  }

  detail(id: number): TrialDetail | undefined {
    const trial = this.get(id);
    const rest = this.#database.get<Omit<TrialDetail, keyof Trial>>(
      `SELECT text AS proposedSource, prompt, reply, evidence AS evidenceJson, baseline_hash AS baselineHash
       FROM trials JOIN trial_details ON trial_id = id JOIN texts ON hash = proposed_hash WHERE id = :id`,
      { id },
    );
    return trial && rest && { ...trial, ...rest };
  }

  /** A run finishes its trials in order, though a finalist's outcome changes later. */
  ofRun(runId: number, after: number = 0): Trial[] {
    return this.#database.all(`${SELECT} AND run_id = :runId AND id > :after ORDER BY id`, { runId, after });
  }

  /** Those of any run that passed validation, whatever was decided since. */
  passed(): Trial[] {
    return this.#database.all(`${SELECT} AND outcome = 'passed' ORDER BY id`);
  }

  /** How many of a run's trials have each status. */
  countByStatus(runId: number): Partial<Record<Status, number>> {
    const rows = this.#database.all<{ status: Status; count: number }>(
      `SELECT ${STATUS} AS status, count(*) AS count FROM trials
       WHERE run_id = :runId AND outcome IS NOT NULL GROUP BY 1`,
      { runId },
    );
    return Object.fromEntries(rows.map((row) => [row.status, row.count]));
  }

  /** A study's `recent` last trials, with its `best` highest-scoring ones from any time. */
  memorable(study: string, recent: number, best: number): Trial[] {
    const first = (order: string, limit: string): string =>
      `SELECT * FROM (SELECT id FROM trials WHERE study = :study AND settled_at IS NOT NULL
       ORDER BY ${order} LIMIT ${limit})`;
    const chosen = `${first("id DESC", ":recent")} UNION ${first("score DESC, id DESC", ":best")}`;
    return this.#database.all(`${SELECT} AND id IN (${chosen}) ORDER BY id`, { study, recent, best });
  }

  lastValidationFailures(study: string, count: number): Trial[] {
    const sql = `${SELECT} AND outcome = 'failed_validation' AND study = :study ORDER BY id DESC LIMIT :count`;
    return this.#database.all<Trial>(sql, { study, count }).reverse();
  }

  /** The study's first trial that measured the same normalised source as this one. Another run's finalist may never be tested, so it does not count. */
  withFingerprint(trialId: number, study: string, fingerprint: string): Trial | undefined {
    const sql = `${SELECT} AND (fingerprint = :fingerprint OR proposed_fingerprint = :fingerprint)
      AND +study = :study AND (outcome != 'finalist' OR run_id = (SELECT run_id FROM trials WHERE id = :trialId))
      ORDER BY id LIMIT 1`;
    return this.#database.get(sql, { trialId, study, fingerprint });
  }

  /** Finished or not. */
  countInStudy(study: string): number {
    return this.#database.number("SELECT count(*) FROM trials WHERE study = :study", { study });
  }

  /** By trial, the |t| that it needed on train. */
  trainBars(runId: number): Map<number, number> {
    const sql = "SELECT id, train_bar AS bar FROM trials WHERE run_id = :runId AND train_bar IS NOT NULL";
    const rows = this.#database.all<{ id: number; bar: number }>(sql, { runId });
    return new Map(rows.map(({ id, bar }) => [id, bar]));
  }

  countSinceLastPass(runId: number): number {
    return this.#database.number(
      `SELECT count(outcome) FROM trials WHERE run_id = :runId AND id >
         (SELECT coalesce(max(id), 0) FROM trials WHERE run_id = :runId AND outcome = 'passed')`,
      { runId },
    );
  }

  /** A run's trials that have not finished. */
  open(runId: number): (OpenTrial & Pick<Trial, "move" | "parents">)[] {
    return this.#database.all(
      `SELECT id, move, parents AS parentsJson, text AS source, problem, abandoned, priority, ${IS_FINAL}
       FROM trials JOIN trial_details ON trial_id = id JOIN texts ON hash = proposed_hash
       WHERE run_id = :runId AND outcome IS NULL ORDER BY id`,
      { runId },
    );
  }

  finalists(runId: number): Finalist[] {
    return this.#database.all(
      `SELECT id, ${IS_FINAL}, priority, feature ->> 'id' AS featureId,
         (SELECT text FROM texts WHERE hash = source_hash) AS source,
         (SELECT text FROM texts WHERE hash = proposed_hash) AS proposedSource,
         (SELECT count(outcome) FROM trials later WHERE later.run_id = :runId AND later.id > trials.id) AS age
       FROM trials JOIN trial_details ON trial_id = id
       WHERE run_id = :runId AND outcome = 'finalist' ORDER BY id`,
      { runId },
    );
  }

  add({ runId, move, parents, proposer, model, candidate }: NewTrial): OpenTrial {
    const { source, problem, abandoned, final, priority, episode, prompt, reply, spend, memo } = candidate;
    return this.#database.transaction(() => {
      const hash = this.#texts.keep(source);
      const id = this.#database.run(
        `INSERT INTO trials (run_id, study, move, parents, model, tokens, dollars, proposed_at, source_hash, memo,
           episode_id, proposer, is_final, priority)
         SELECT id, study, :move, :parents, :model, :tokens, :dollars, :now, :hash, :memo, :episode,
           :proposer, :final, :priority
         FROM runs WHERE id = :runId`,
        {
          runId,
          move,
          parents: toJson(parents),
          model,
          tokens: Math.ceil(spend?.tokens ?? 0),
          dollars: spend?.dollars ?? 0,
          now: new Date().toISOString(),
          hash,
          memo: toJson(memo),
          episode,
          proposer,
          final: final ? 1 : 0,
          priority,
        },
      );
      const sql =
        "INSERT INTO trial_details VALUES (:id, :hash, :problem, :prompt, :reply, NULL, :abandoned)";
      this.#database.run(sql, { id, hash, problem, prompt, reply, abandoned });
      return { id, source, problem, abandoned, final, priority };
    });
  }

  /** A validation test's result and its cost are written together: neither can exist without the other. */
  finish(id: number, result: TrialResult): Trial {
    const { outcome, reason, source, feature, findings, train, evidence, fingerprints } = result;
    return this.#database.transaction(() => {
      this.#database.run(
        `UPDATE trials SET settled_at = :now, outcome = :outcome, reason = :reason, source_hash = :hash,
           feature = :feature, findings = :findings, train = :train, score = :score, alpha = :alpha,
           proposed_fingerprint = :proposed, fingerprint = :tuned, baseline_hash = :baseline,
           train_bar = coalesce(:bar, train_bar)
         WHERE id = :id`,
        {
          id,
          now: new Date().toISOString(),
          outcome,
          reason,
          hash: this.#texts.keep(source),
          feature: toJson(feature),
          findings: toJson(findings),
          train: toJson(train),
          score: train?.score,
          // A test that passes hands its α on.
          alpha: evidence?.validation?.passed ? 0 : evidence?.validation?.alpha,
          proposed: fingerprints?.[0],
          tuned: fingerprints?.[1],
          baseline: result.baselineHash,
          bar: result.trainBar,
        },
      );
      const sql = "UPDATE trial_details SET evidence = :evidence WHERE trial_id = :id";
      this.#database.run(sql, { id, evidence: toJson(evidence) });
      return this.get(id) as Trial;
    });
  }
}
