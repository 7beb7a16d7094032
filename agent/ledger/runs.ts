import type { Splits } from "../../analysis/splits/splits.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Spend } from "../proposers/proposer.js";
import type { Database } from "./database.js";
import { isLocked } from "./lock.js";

export type StopReason =
  | "trials"
  | "tokens"
  | "dollars"
  | "time"
  | "patience"
  | "exhausted"
  | "breaker"
  | "interrupted"
  | "stop_file"
  | "error"
  | "closed";

/** What a run was started or resumed with. It is stored and exported as JSON, hence its keys. */
export interface Setup {
  readonly at: string;
  readonly experiment: Experiment;
  /** A remote file has no `sha256`. */
  readonly data: readonly { location: string; bytes: number; fingerprint: string; sha256?: string }[];
  /** The same for each related book that has files of its own. */
  readonly related_data?: Readonly<Record<string, Setup["data"]>>;
  readonly versions: Readonly<Record<string, string>>;
  /** The run's total, where it was given in place of the experiment's. */
  readonly trials?: number;
  readonly warnings?: readonly string[];
}

export interface Run extends Spend {
  readonly id: number;
  readonly experimentId: string;
  /** Equal for runs whose figures are comparable: the same data, splits, rows, targets, features and screen. */
  readonly study: string;
  readonly splits: Splits;
  readonly proposer: string;
  readonly startedAt: string;
  readonly stoppedAt?: string;
  /** Absent while it runs, and after a kill. */
  readonly stoppedBecause?: StopReason;
  /** Of wall time, less the time between a stop and its resumption. */
  readonly seconds: number;
  /** How many have finished. */
  readonly trials: number;
  readonly bestScore?: number;
}

export type NewRun = Pick<Run, "experimentId" | "study" | "proposer"> & { readonly splitsId: number };

const spent = (what: keyof Spend): string => `
  (SELECT total(${what}) FROM trials WHERE run_id = runs.id) +
  (SELECT total(${what}) FROM open_episodes WHERE run_id = runs.id) +
  (SELECT total(${what}) FROM requests WHERE run_id = runs.id) AS ${what}`;

const SELECT = `
  SELECT runs.id, experiment_id AS experimentId, study, plan AS splitsJson, proposer,
    started_at AS startedAt, stopped_at AS stoppedAt, stopped_because AS stoppedBecause, seconds,
    (SELECT count(outcome) FROM trials WHERE run_id = runs.id) AS trials,
    (SELECT max(score) FROM trials WHERE run_id = runs.id) AS bestScore,
    ${spent("tokens")}, ${spent("dollars")}
  FROM runs JOIN splits ON splits.id = splits_id`;

export const lockNameOf = (runId: number): string => `run-${runId}`;

/** A run's spend includes the ceilings of its requests that have no answer. */
export class Runs {
  readonly #database: Database;
  readonly #workspace: Workspace;

  constructor(database: Database, workspace: Workspace) {
    this.#database = database;
    this.#workspace = workspace;
  }

  /** Oldest first. */
  list(): Run[] {
    return this.#database.all(`${SELECT} ORDER BY runs.id`);
  }

  get(id: number): Run | undefined {
    return this.#database.get(`${SELECT} WHERE runs.id = :id`, { id });
  }

  /** Cheaper than `get`, which adds up the run's trials. */
  originOf(id: number): Pick<Run, "experimentId" | "study"> {
    const sql = "SELECT experiment_id AS experimentId, study FROM runs WHERE id = :id";
    return this.#database.all<Pick<Run, "experimentId" | "study">>(sql, { id })[0];
  }

  /** Why it stopped, or else whether its process still lives. */
  stateOf(run: Run): StopReason | "running" | "killed" {
    return run.stoppedBecause ?? (isLocked(this.#workspace, lockNameOf(run.id)) ? "running" : "killed");
  }

  setups(id: number): Setup[] {
    const sql = "SELECT setups AS setupsJson FROM runs WHERE id = :id";
    return this.#database.get<{ setups: Setup[] }>(sql, { id })?.setups ?? [];
  }

  create(run: NewRun): number {
    return this.#database.run(
      `INSERT INTO runs (experiment_id, study, splits_id, proposer, started_at, setups)
       VALUES (:experimentId, :study, :splitsId, :proposer, :now, '[]')`,
      { ...run, now: new Date().toISOString() },
    );
  }

  start(id: number, proposer: string, setup: Setup): void {
    this.#database.run(
      `UPDATE runs SET proposer = :proposer, stopped_at = NULL, stopped_because = NULL,
         setups = json_insert(setups, '$[#]', json(:setup)) WHERE id = :id`,
      { id, proposer, setup: JSON.stringify(setup) },
    );
  }

  /** Adds it to the latest setup's. */
  warn(id: number, text: string): void {
    const sql = "UPDATE runs SET setups = json_insert(setups, '$[#-1].warnings[#]', :text) WHERE id = :id";
    if (!this.setups(id).at(-1)?.warnings?.includes(text)) this.#database.run(sql, { id, text });
  }

  recordTime(id: number, seconds: number): void {
    this.#database.run("UPDATE runs SET seconds = :seconds WHERE id = :id", { id, seconds });
  }

  stop(id: number, because: StopReason, seconds: number): void {
    this.#database.run(
      "UPDATE runs SET stopped_at = :now, stopped_because = :because, seconds = :seconds WHERE id = :id",
      { id, because, seconds, now: new Date().toISOString() },
    );
  }

  /** Holds a request's ceiling against the run's budget, and returns the id by which to release it. */
  reserve(runId: number, { tokens, dollars }: Spend): number {
    const sql = "INSERT INTO requests (run_id, tokens, dollars) VALUES (:runId, :tokens, :dollars)";
    return this.#database.run(sql, { runId, tokens: Math.ceil(tokens), dollars });
  }

  release(requestId: number): void {
    this.#database.run("DELETE FROM requests WHERE id = :requestId", { requestId });
  }
}
