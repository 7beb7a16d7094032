import type { PastTrial } from "../proposers/history.js";
import type { Spend } from "../proposers/proposer.js";
import type { Database } from "./database.js";
import type { Texts } from "./texts.js";

/** A model's request to run a tool. */
export interface ToolCall {
  readonly id: string;
  readonly name: string;
  /** JSON as the model wrote it, which may not parse. */
  readonly arguments: string;
}

/** What a model said in one turn. */
export interface ModelReply {
  readonly role: "assistant";
  /** Reasoning that came in a field of its own is left out. */
  readonly content: string;
  readonly calls: readonly ToolCall[];
  readonly refusal?: string;
  /** `stop`, `length`, `content_filter`, or any other word that the endpoint gave. */
  readonly finishReason?: string;
  /** Reasoning and signatures that the endpoint wants back with the turn, in its API's own form. */
  readonly echo?: { readonly api: "chat" | "responses"; readonly data: unknown };
}

/** One message of an episode, in a form that belongs to no API. The ledger keeps it as JSON. */
export type Step =
  | { readonly role: "system" | "user"; readonly content: string }
  | ModelReply
  | { readonly role: "tool"; readonly callId: string; readonly name: string; readonly content: string };

/** A conversation with a model. Its spend includes the ceiling of any request that has no answer. */
export interface Episode extends Spend, Pick<PastTrial, "move" | "parents"> {
  readonly id: number;
  readonly runId: number;
  readonly model: string;
  readonly startedAt: string;
  /** The trials that it handed in. It is open until there is one. */
  readonly trials: readonly number[];
}

const select = (table: string): string => `
  SELECT id, run_id AS runId, model, move, parents AS parentsJson, started_at AS startedAt, tokens, dollars,
    (SELECT json_group_array(id) FROM trials WHERE episode_id = e.id) AS trialsJson
  FROM ${table} e`;

/** Lists are oldest first. */
export class Episodes {
  readonly #database: Database;
  readonly #texts: Texts;

  constructor(database: Database, texts: Texts) {
    this.#database = database;
    this.#texts = texts;
  }

  get(id: number): Episode | undefined {
    return this.#database.get(`${select("episodes")} WHERE id = :id`, { id });
  }

  ofRun(runId: number): Episode[] {
    return this.#database.all(`${select("episodes")} WHERE run_id = :runId ORDER BY id`, { runId });
  }

  ofTrial(trialId: number): Episode | undefined {
    const sql = `${select("episodes")} WHERE id = (SELECT episode_id FROM trials WHERE id = :trialId)`;
    return this.#database.get(sql, { trialId });
  }

  /** Those that a stop, a kill or an outage left unfinished, and those under way. */
  open(runId: number): Episode[] {
    return this.#database.all(`${select("open_episodes")} WHERE run_id = :runId ORDER BY id`, { runId });
  }

  steps(episodeId: number): Step[] {
    const sql = `SELECT text AS stepJson FROM steps JOIN texts ON hash = message_hash
      WHERE episode_id = :episodeId ORDER BY id`;
    return this.#database.all<{ step: Step }>(sql, { episodeId }).map(({ step }) => step);
  }

  start({ runId, model, move, parents }: Pick<Episode, "runId" | "model" | "move" | "parents">): Episode {
    const id = this.#database.run(
      `INSERT INTO episodes (run_id, model, move, parents, started_at)
       VALUES (:runId, :model, :move, :parents, :now)`,
      { runId, model, move, parents: JSON.stringify(parents), now: new Date().toISOString() },
    );
    return this.get(id) as Episode;
  }

  /** For one that has had no reply, whose opening is written anew. */
  reassign(id: number, { move, parents }: Pick<Episode, "move" | "parents">): Episode {
    const sql = "UPDATE episodes SET move = :move, parents = :parents WHERE id = :id";
    this.#database.run(sql, { id, move, parents: JSON.stringify(parents) });
    return this.get(id) as Episode;
  }

  add(episodeId: number, ...steps: readonly Step[]): void {
    const sql = "INSERT INTO steps (episode_id, taken_at, message_hash) VALUES (:episodeId, :now, :hash)";
    this.#database.transaction(() => {
      for (const step of steps) {
        const hash = this.#texts.keep(JSON.stringify(step));
        this.#database.run(sql, { episodeId, now: new Date().toISOString(), hash });
      }
    });
  }

  setSpend(id: number, { tokens, dollars }: Spend): void {
    const sql = "UPDATE episodes SET tokens = :tokens, dollars = :dollars WHERE id = :id";
    this.#database.run(sql, { id, tokens: Math.ceil(tokens), dollars });
  }
}
