import { modelsOf } from "../../engine/experiment/model-schema.js";
import type { Episode, Step } from "../ledger/episodes.js";
import { summariseMarket } from "../prompt/market-summary/summarise-market.js";
import { DEFAULT_MAX_CHARS, type PromptOptions, PromptWriter } from "../prompt/prompt.js";
import type { History } from "../proposers/history.js";
import type { Answer, Assignment, Candidate, Proposer, RunContext, Spend } from "../proposers/proposer.js";
import type { Study } from "../study/study.js";
import { Bench } from "../tools/bench.js";
import { digestOf } from "../tools/digest.js";
import { moveIn, withFreshScores } from "../tools/fresh-scores.js";
import { toolGuide } from "../tools/markouts.js";
import { OverBudget, spendOf } from "./account.js";
import { Conversation, DEFAULT_STEPS } from "./conversation.js";
import { EndpointRefusal } from "./endpoint-errors.js";
import { Endpoint } from "./endpoint.js";
import { handIn } from "./hand-in.js";

/** A smaller limit on the prompt leaves no room for steps. */
const MIN_CHARS_FOR_TOOLS = 40_000;

/** Has one model pursue one episode for each assignment. */
export class LlmProposer implements Proposer<Answer> {
  readonly name = "llm";
  readonly keepsAccounts = true;
  readonly model: string;
  readonly #endpoint: Endpoint;
  readonly #bench: Bench;
  readonly #context: PromptOptions;
  /** The ids of the episodes that this process is working on, or has handed in. */
  readonly #underWay: Set<number>;
  #hasTools: boolean;
  #writer: PromptWriter;
  /** The try that a cap forbade. While it still would, the run has no use for this model. */
  #forbidden?: Spend;

  constructor(endpoint: Endpoint, bench: Bench, context: PromptOptions, underWay: Set<number>) {
    const { model, tools, max_prompt_chars: maxChars } = endpoint.settings;
    this.model = model;
    this.#endpoint = endpoint;
    this.#bench = bench;
    this.#underWay = underWay;
    this.#context = { ...context, maxChars };
    this.#hasTools = tools ?? (maxChars ?? DEFAULT_MAX_CHARS) >= MIN_CHARS_FOR_TOOLS;
    this.#writer = this.#newWriter();
  }

  /** Of the first try, less the digest: each try is held against the caps again when it is made. */
  ceiling(assignment: Assignment, history: History): Spend {
    const chars = this.#writer.prefix.length + this.#writer.turn(history, assignment).length;
    return this.#forbidden ?? spendOf(this.#endpoint.ceiling(chars), this.#endpoint.settings.prices);
  }

  async propose(
    assignment: Assignment,
    history: History,
    signal: AbortSignal,
    run?: RunContext,
  ): Promise<Candidate[]> {
    if (!run) throw new TypeError("The llm proposer works only within a run.");
    this.#bench.workFor(run);
    const episode = this.#episodeFor(assignment, run);
    const conversation = new Conversation(episode, this.#bench, this.#endpoint, run);
    this.#forbidden = undefined;
    this.#underWay.add(episode.id);
    try {
      if (conversation.steps.length === 0) await this.#open(conversation, assignment, history, run, signal);
      await conversation.pursue(signal);
    } catch (error) {
      if (error instanceof OverBudget) this.#forbidden = error.ceiling;
      else if (!this.#endsEarly(conversation, error, run)) {
        this.#underWay.delete(episode.id);
        throw error;
      }
    }
    if (conversation.steps.length > 0) return handIn(this.#bench.study, conversation);
    this.#underWay.delete(episode.id);
    return [];
  }

  #newWriter(): PromptWriter {
    return new PromptWriter({
      ...this.#context,
      toolGuide: this.#hasTools ? this.#context.toolGuide : undefined,
    });
  }

  /** One that was left unfinished, or else a new one. */
  #episodeFor({ move }: Assignment, run: RunContext): Episode {
    const { episodes } = this.#bench.study.ledger;
    const unfinished = episodes
      .open(run.id)
      .find(({ id, model }) => model === this.model && !this.#underWay.has(id));
    if (unfinished && episodes.steps(unfinished.id).length > 0) return unfinished;
    const lineage = { move: move.kind, parents: move.kind === "new" ? [] : move.parents.map(({ id }) => id) };
    return unfinished
      ? episodes.reassign(unfinished.id, lineage)
      : episodes.start({ runId: run.id, model: this.model, ...lineage });
  }

  async #open(
    conversation: Conversation,
    assignment: Assignment,
    history: History,
    run: RunContext,
    signal: AbortSignal,
  ): Promise<void> {
    const hasTools = this.#hasTools;
    try {
      await conversation.open(await this.#opening(assignment, history, run), hasTools, signal);
    } catch (error) {
      const wantsNone = error instanceof EndpointRefusal && error.reason === "no_tools";
      if (!hasTools || !wantsNone || this.#endpoint.settings.tools) throw error;
      run.warn(
        `${this.model} works without tools, in one reply each time: its endpoint refused them (${error.answer}).`,
      );
      this.#hasTools = false;
      this.#writer = this.#newWriter();
      await this.#open(conversation, assignment, history, run, signal);
    }
  }

  async #opening({ move, seed }: Assignment, history: History, run: RunContext): Promise<Step[]> {
    const writer = this.#writer;
    const digest = await digestOf(this.#bench, {
      budget: this.#budget(run),
      withScan: this.#endpoint.settings.open_with_scan,
    });
    const fresh = await withFreshScores(this.#bench, history, move);
    const turn = writer.turn(fresh, { move: moveIn(fresh, move), seed }, digest);
    return [
      { role: "system", content: this.#endpoint.redact(writer.prefix) },
      { role: "user", content: this.#endpoint.redact(turn) },
    ];
  }

  #budget({ id, trialsLeft }: RunContext): string {
    const { experiment, ledger } = this.#bench.study;
    const { max_tokens, max_dollars } = experiment.research;
    const { tokens = 0, dollars = 0 } = ledger.runs.get(id) ?? {};
    const left = [
      Number.isFinite(trialsLeft) && `${trialsLeft} trials`,
      max_tokens && `${max_tokens - tokens} tokens`,
      max_dollars && `$${(max_dollars - dollars).toFixed(2)}`,
    ].filter(Boolean);
    const steps = `This episode may take up to ${this.#endpoint.settings.max_steps ?? DEFAULT_STEPS} replies.`;
    return [this.#hasTools && steps, left.length > 0 && `The run has ${left.join(" and ")} left.`]
      .filter(Boolean)
      .join(" ");
  }

  /** A conversation that the endpoint will not continue ends there, or no resumption would get past it. */
  #endsEarly({ episode, steps }: Conversation, error: unknown, run: RunContext): boolean {
    const reasons = ["prompt_too_long", "no_tools", "bad_request"];
    if (steps.length === 0 || !(error instanceof EndpointRefusal) || !reasons.includes(error.reason))
      return false;
    run.warn(`Episode ${episode.id} ended early. ${error.message}`);
    if (error.reason !== "prompt_too_long" && !this.#endpoint.settings.tools) {
      this.#hasTools = false;
      this.#writer = this.#newWriter();
    }
    return true;
  }
}

/** A proposer for each model that the experiment names. */
export async function createLlmProposers(study: Study): Promise<Proposer<Answer>[]> {
  const { research } = study.experiment;
  // First, so that a missing key is reported without waiting for the market summary.
  const endpoints = modelsOf(research).map((settings) => new Endpoint(settings));
  const data = await summariseMarket(study);
  const context = { data, detail: study.detail, brief: research.brief, toolGuide: await toolGuide(study) };
  const [bench, underWay] = [new Bench(study), new Set<number>()];
  return endpoints.map((endpoint) => new LlmProposer(endpoint, bench, context, underWay));
}
