import type { Database } from "./database.js";
import type { Texts } from "./texts.js";

/** A module that a model scored on train without submitting it. It is no trial, and takes no test. */
export interface Evaluation {
  readonly episodeId?: number;
  readonly featureId: string;
  readonly hypothesis: string;
  readonly source: string;
  /** |t| of its partial IC, when it was scored. */
  readonly score: number;
}

const SELECT = `
  SELECT episode_id AS episodeId, feature_id AS featureId, hypothesis, text AS source, score
  FROM evaluations JOIN texts ON hash = source_hash`;

export class Evaluations {
  readonly #database: Database;
  readonly #texts: Texts;

  constructor(database: Database, texts: Texts) {
    this.#database = database;
    this.#texts = texts;
  }

  /** The latest of that id. */
  find(study: string, featureId: string): Evaluation | undefined {
    const sql = `${SELECT} WHERE study = :study AND feature_id = :featureId ORDER BY id DESC LIMIT 1`;
    return this.#database.get(sql, { study, featureId });
  }

  /** Newest first. */
  recent(study: string, count: number): Evaluation[] {
    return this.#database.all(`${SELECT} WHERE study = :study ORDER BY id DESC LIMIT :count`, {
      study,
      count,
    });
  }

  /** Best first. */
  ofEpisode(episodeId: number): Evaluation[] {
    return this.#database.all(`${SELECT} WHERE episode_id = :episodeId ORDER BY score DESC, id`, {
      episodeId,
    });
  }

  /** Of distinct modules. */
  count(study: string): number {
    const sql = "SELECT count(DISTINCT source_hash) FROM evaluations WHERE study = :study";
    return this.#database.number(sql, { study });
  }

  add(study: string, { source, episodeId, featureId, hypothesis, score }: Evaluation): void {
    this.#database.transaction(() =>
      this.#database.run(
        `INSERT INTO evaluations (study, episode_id, feature_id, hypothesis, source_hash, score)
         VALUES (:study, :episodeId, :featureId, :hypothesis, :hash, :score)`,
        { study, episodeId, featureId, hypothesis, score, hash: this.#texts.keep(source) },
      ),
    );
  }
}
