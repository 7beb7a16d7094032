import type { Database } from "./database.js";

export interface Note {
  readonly writtenAt: string;
  readonly text: string;
}

/** What models and outside agents wrote down for those who come after them in a study. */
export class Notes {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Oldest first. */
  ofStudy(study: string): Note[] {
    const sql = "SELECT written_at AS writtenAt, text FROM notes WHERE study = :study ORDER BY id";
    return this.#database.all(sql, { study });
  }

  /** A text is kept once, so a call that is repeated after a kill adds nothing. */
  add(study: string, text: string): void {
    this.#database.run(
      `INSERT INTO notes (study, written_at, text) SELECT :study, :now, :text
       WHERE NOT EXISTS (SELECT 1 FROM notes WHERE study = :study AND text = :text)`,
      { study, text, now: new Date().toISOString() },
    );
  }
}
