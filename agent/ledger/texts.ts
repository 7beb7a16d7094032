import { WorkError } from "../../engine/errors.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import type { Database } from "./database.js";

/** Texts that many trials share, each kept once under its SHA-256. */
export class Texts {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  keep(text: string): string {
    const hash = sha256(text);
    this.#database.run("INSERT OR IGNORE INTO texts VALUES (:hash, :text)", { hash, text });
    return hash;
  }

  get(hash: string): string {
    const row = this.#database.get<{ text: string }>("SELECT text FROM texts WHERE hash = :hash", { hash });
    if (!row) throw new WorkError(`The ledger has lost the text ${hash}. Restore it from a backup.`);
    return row.text;
  }
}
