import { existsSync } from "node:fs";
import type { Workspace } from "../../engine/workspace.js";
import { DataUse } from "./data-use.js";
import { Database } from "./database.js";
import { Decisions } from "./decisions.js";
import { Episodes } from "./episodes.js";
import { Evaluations } from "./evaluations.js";
import { ledgerPath, prepareLedger } from "./ledger-path.js";
import { Notes } from "./notes.js";
import { Runs } from "./runs.js";
import { Texts } from "./texts.js";
import { Trials } from "./trials.js";

/** A workspace's record of all research. Any number of processes may have it open. */
export class Ledger {
  readonly runs: Runs;
  readonly trials: Trials;
  readonly episodes: Episodes;
  readonly evaluations: Evaluations;
  readonly notes: Notes;
  readonly decisions: Decisions;
  readonly data: DataUse;
  readonly texts: Texts;
  readonly #database: Database;

  private constructor(workspace: Workspace, path: string) {
    this.#database = new Database(path);
    this.texts = new Texts(this.#database);
    this.runs = new Runs(this.#database, workspace);
    this.trials = new Trials(this.#database, this.texts);
    this.episodes = new Episodes(this.#database, this.texts);
    this.evaluations = new Evaluations(this.#database, this.texts);
    this.notes = new Notes(this.#database);
    this.decisions = new Decisions(this.#database);
    this.data = new DataUse(this.#database);
  }

  /** Makes the ledger if there is none, and brings an older one up to date. */
  static open(workspace: Workspace): Ledger {
    return new Ledger(workspace, prepareLedger(workspace));
  }

  /** Lends the ledger to a query. Where there is none it lends an empty one, and makes no file. */
  static read<T>(workspace: Workspace, query: (ledger: Ledger) => T): T {
    const path = ledgerPath(workspace);
    const ledger = new Ledger(workspace, existsSync(path) ? path : ":memory:");
    try {
      return query(ledger);
    } finally {
      ledger.close();
    }
  }

  /** All of `work` reaches the disk, or none of it. */
  transaction<T>(work: () => T): T {
    return this.#database.transaction(work);
  }

  close(): void {
    this.#database.close();
  }
}
