import { modelsOf } from "../../engine/experiment/model-schema.js";
import type { Episode } from "../ledger/episodes.js";
import { summariseMarket } from "../prompt/market-summary/summarise-market.js";
import { DEFAULT_MAX_CHARS, type PromptOptions } from "../prompt/prompt.js";
import type { History } from "../proposers/history.js";
import type { Answer, Assignment, Candidate, Proposer, RunContext, Spend } from "../proposers/proposer.js";
import type { Study } from "../study/study.js";
import { Explorer } from "../tools/explorer.js";
import { toolGuide } from "../tools/markouts.js";
import { OverBudget, spendOf } from "./episode-meter.js";
import { LiveEpisode } from "./live-episode.js";
import { EndpointRefusal, type RefusalReason } from "./endpoint-errors.js";
import { Endpoint } from "./endpoint.js";
import { handIn } from "./hand-in.js";
import { OpeningWriter } from "./opening-writer.js";

/** A smaller limit on the prompt leaves no room for steps. */
const MIN_CHARS_FOR_TOOLS = 40_000;

function isRefusal(error: unknown, ...reasons: RefusalReason[]): error is EndpointRefusal {
  return error instanceof EndpointRefusal && reasons.includes(error.reason);
}

/** Has one model pursue one episode for each assignment. */
export class LlmProposer implements Proposer<Answer> {
  readonly name = "llm";
  readonly keepsAccounts = true;
  readonly model: string;
  readonly #endpoint: Endpoint;
  readonly #explorer: Explorer;
  /** The ids of the episodes that this process is working on, or has handed in. */
  readonly #underWay: Set<number>;
  #opening: OpeningWriter;
  /** The try that a cap forbade. While it still would, the run has no use for this model. */
  #forbidden?: Spend;

  constructor(endpoint: Endpoint, explorer: Explorer, context: PromptOptions, underWay: Set<number>) {
    const { model, tools, max_prompt_chars: maxChars } = endpoint.settings;
    this.model = model;
    this.#endpoint = endpoint;
    this.#explorer = explorer;
    this.#underWay = underWay;
    const hasTools = tools ?? (maxChars ?? DEFAULT_MAX_CHARS) >= MIN_CHARS_FOR_TOOLS;
    this.#opening = new OpeningWriter(
      endpoint,
      explorer,
      hasTools ? context : { ...context, toolGuide: undefined },
    );
  }

  /** Of the first try, less the digest: each try is held against the caps again when it is made. */
  ceiling(assignment: Assignment, history: History): Spend {
    const chars = this.#opening.leastLength(assignment, history);
    return this.#forbidden ?? spendOf(this.#endpoint.ceiling(chars), this.#endpoint.settings.prices);
  }

  async propose(
    assignment: Assignment,
    history: History,
    signal: AbortSignal,
    run?: RunContext,
  ): Promise<Candidate[]> {
    if (!run) throw new TypeError("The llm proposer works only within a run.");
    this.#explorer.workFor(run);
    const episode = this.#episodeFor(assignment, run);
    const conversation = new LiveEpisode(episode, this.#explorer, this.#endpoint, run);
    this.#forbidden = undefined;
    this.#underWay.add(episode.id);
    try {
      if (conversation.steps.length === 0) {
        await this.#open(run, async (opening) =>
          conversation.open(await opening.write(assignment, history, run), opening.hasTools, signal),
        );
      }
      await conversation.pursue(signal);
    } catch (error) {
      if (error instanceof OverBudget) this.#forbidden = error.ceiling;
      else if (!this.#endsEarly(conversation, error, run)) {
        this.#underWay.delete(episode.id);
        throw error;
      }
    }
    if (conversation.steps.length > 0) return handIn(this.#explorer.study, conversation);
    this.#underWay.delete(episode.id);
    return [];
  }

  /** One that was left unfinished, or else a new one. */
  #episodeFor({ move }: Assignment, run: RunContext): Episode {
    const { episodes } = this.#explorer.study.ledger;
    const unfinished = episodes
      .open(run.id)
      .find(({ id, model }) => model === this.model && !this.#underWay.has(id));
    if (unfinished && episodes.steps(unfinished.id).length > 0) return unfinished;
    const lineage = { move: move.kind, parents: move.kind === "new" ? [] : move.parents.map(({ id }) => id) };
    return unfinished
      ? episodes.reassign(unfinished.id, lineage)
      : episodes.start({ runId: run.id, model: this.model, ...lineage });
  }

  /** Endpoints refuse tools in many words, so any refusal of the request's form is tried again without them. */
  async #open(run: RunContext, openWith: (opening: OpeningWriter) => Promise<void>): Promise<void> {
    const opening = this.#opening;
    try {
      await openWith(opening);
    } catch (error) {
      if (!opening.hasTools || this.#endpoint.settings.tools || !isRefusal(error, "no_tools", "bad_request"))
        throw error;
      const plain = opening.withoutTools();
      await openWith(plain);
      this.#opening = plain;
      run.warn(
        `${this.model} works without tools, in one reply each time: its endpoint refused them (${error.answer}).`,
      );
    }
  }

  /** A conversation that the endpoint will not continue ends there, or no resumption would get past it. */
  #endsEarly({ episode, steps }: LiveEpisode, error: unknown, run: RunContext): boolean {
    if (steps.length === 0 || !isRefusal(error, "prompt_too_long", "no_tools", "bad_request")) return false;
    const dropsTools = error.reason !== "prompt_too_long" && !this.#endpoint.settings.tools;
    if (dropsTools) this.#opening = this.#opening.withoutTools();
    run.warn(
      `Episode ${episode.id} ended early${dropsTools ? ", and later ones go without tools" : ""}. ${error.message}`,
    );
    return true;
  }
}

/** A proposer for each model that the experiment names. */
export async function createLlmProposers(study: Study): Promise<Proposer<Answer>[]> {
  const { research } = study.experiment;
  // First, so that a missing key is reported without waiting for the market summary.
  const endpoints = modelsOf(research).map((settings) => new Endpoint(settings));
  const data = await summariseMarket(study);
  const context = {
    data,
    detail: study.detail,
    related: study.experiment.related,
    instruments: study.judge.data.members.length,
    brief: research.brief,
    toolGuide: await toolGuide(study),
  };
  const [explorer, underWay] = [new Explorer(study), new Set<number>()];
  return endpoints.map((endpoint) => new LlmProposer(endpoint, explorer, context, underWay));
}
