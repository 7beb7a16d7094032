import { modelsOf } from "../../engine/experiment/model-schema.js";
import type { History } from "../proposers/history.js";
import { type PromptOptions, PromptWriter } from "../prompt/prompt.js";
import { summariseMarket } from "../prompt/market-summary/summarise-market.js";
import type { Assignment, Candidate, Proposer, Spend } from "../proposers/proposer.js";
import type { Study } from "../study/study.js";
import type { Step as Message } from "../ledger/episodes.js";
import { Endpoint } from "./endpoint.js";
import { lengthOfRequest } from "./wire/api.js";
import { readReply } from "./reply.js";
import { dollarsFor, type TokenUsage } from "./wire/usage.js";

/** Asks one model for each candidate. */
export class LlmProposer implements Proposer {
  readonly name = "llm";
  readonly model: string;
  readonly #endpoint: Endpoint;
  readonly #writer: PromptWriter;

  constructor(endpoint: Endpoint, context: Omit<PromptOptions, "maxChars"> = {}) {
    this.#endpoint = endpoint;
    this.model = endpoint.settings.model;
    this.#writer = new PromptWriter({ ...context, maxChars: endpoint.settings.max_prompt_chars });
  }

  ceiling(assignment: Assignment, history: History): Spend {
    return this.#spend(
      this.#endpoint.ceiling(lengthOfRequest({ messages: this.#messages(assignment, history) })),
    );
  }

  async propose(assignment: Assignment, history: History, signal?: AbortSignal): Promise<Candidate> {
    const messages = this.#messages(assignment, history);
    const spend = { tokens: 0, dollars: 0 };
    const charge = (usage: TokenUsage): void => {
      spend.tokens += this.#spend(usage).tokens;
      spend.dollars += this.#spend(usage).dollars;
    };
    const completion = await this.#endpoint.complete({ messages }, { hold: () => undefined, charge }, signal);
    const reading = readReply(completion);
    return {
      ...("sources" in reading
        ? { source: reading.sources[reading.sources.length - 1] }
        : { source: "", problem: reading.message }),
      prompt: messages.map(({ content }) => content).join("\n"),
      reply: completion.content || (completion.refusal ?? ""),
      spend,
    };
  }

  #messages(assignment: Assignment, history: History): Message[] {
    return [
      { role: "system", content: this.#endpoint.redact(this.#writer.prefix) },
      { role: "user", content: this.#endpoint.redact(this.#writer.turn(history, assignment)) },
    ];
  }

  #spend(usage: TokenUsage): Spend {
    const { prices } = this.#endpoint.settings;
    return { tokens: usage.input + usage.output, dollars: prices ? dollarsFor(usage, prices) : 0 };
  }
}

/** A proposer for each model that the experiment names. */
export async function createLlmProposers(study: Study): Promise<Proposer[]> {
  const { research } = study.experiment;
  // First, so that a missing key is reported without waiting for the market summary.
  const endpoints = modelsOf(research).map((settings) => new Endpoint(settings));
  const data = await summariseMarket(study);
  return endpoints.map((endpoint) => new LlmProposer(endpoint, { data, brief: research.brief }));
}
