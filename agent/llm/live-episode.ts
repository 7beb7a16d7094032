import type { Episode, ModelReply, Step, ToolCall } from "../ledger/episodes.js";
import { DEFAULT_MAX_CHARS } from "../prompt/prompt.js";
import type { RunContext, Spend } from "../proposers/proposer.js";
import type { Explorer } from "../tools/explorer.js";
import { answerCall, TOOL_DECLARATIONS } from "../tools/tools.js";
import { EpisodeMeter, addSpend, spendOf } from "./episode-meter.js";
import type { Endpoint } from "./endpoint.js";
import { fitSteps } from "./fit-steps.js";
import { lengthOfRequest, type ModelRequest } from "./wire/api.js";

export const DEFAULT_STEPS = 8;
const MAX_CALLS = 12;
/** Each step costs more than the one before, by about this factor. */
const GROWTH = 1.25;

const LAST_REPLY = "\n\n[Your next reply is the last. Keep a note, and submit what is worth a test.]";

/** One episode's steps. Each is in the ledger before the next begins, so it continues from wherever it was stopped. */
export class LiveEpisode {
  readonly episode: Episode;
  readonly meter: EpisodeMeter;
  /** What the model handed in. The episode is then over. */
  submitted?: readonly string[];
  readonly #explorer: Explorer;
  readonly #endpoint: Endpoint;
  readonly #run: RunContext;
  readonly #steps: Step[];
  readonly #startedAtS = performance.now() / 1000;
  #repliesHere = 0;

  constructor(episode: Episode, explorer: Explorer, endpoint: Endpoint, run: RunContext) {
    const { episodes } = explorer.study.ledger;
    this.episode = episode;
    this.meter = new EpisodeMeter(episodes, episode, run, endpoint.settings.prices);
    this.#explorer = explorer;
    this.#endpoint = endpoint;
    this.#run = run;
    this.#steps = episodes.steps(episode.id);
  }

  get steps(): readonly Step[] {
    return this.#steps;
  }

  get replies(): ModelReply[] {
    return this.#steps.filter((step) => step.role === "assistant");
  }

  /** The opening is kept with the first reply: until then it may be written anew, with or without tools. */
  async open(opening: readonly Step[], hasTools: boolean, signal?: AbortSignal): Promise<void> {
    await this.#ask({ messages: opening, tools: hasTools ? TOOL_DECLARATIONS : undefined }, opening, signal);
  }

  /** Answers calls and asks again, until the model submits, stops calling or has no reply left. */
  async pursue(signal?: AbortSignal): Promise<void> {
    while (this.replies.at(-1)?.calls.length) {
      await this.#answerCalls(signal);
      if (this.submitted || this.replies.length >= this.#maxSteps || this.#hadLastReply) return;
      this.#explorer.study.signal?.throwIfAborted();
      await this.#ask(this.#request(), [], signal);
    }
  }

  get #maxSteps(): number {
    return this.#endpoint.settings.max_steps ?? DEFAULT_STEPS;
  }

  /** A model that was told of its last reply and did not submit is not asked again. */
  get #hadLastReply(): boolean {
    const before = this.#steps[this.#steps.findLastIndex(({ role }) => role === "assistant") - 1];
    return before.role === "tool" && before.content.endsWith(LAST_REPLY);
  }

  #request(): ModelRequest {
    const maxChars = this.#endpoint.settings.max_prompt_chars ?? DEFAULT_MAX_CHARS;
    const room = maxChars - lengthOfRequest({ messages: [], tools: TOOL_DECLARATIONS });
    return { messages: fitSteps(this.#steps, room), tools: TOOL_DECLARATIONS };
  }

  async #ask(request: ModelRequest, unsaved: readonly Step[], signal?: AbortSignal): Promise<void> {
    const reply = await this.#endpoint.complete(request, this.meter, signal).catch((error: unknown) => {
      this.meter.save();
      throw error;
    });
    this.#repliesHere++;
    this.#keep(...unsaved, reply);
  }

  #keep(...steps: Step[]): void {
    const { ledger } = this.#explorer.study;
    ledger.transaction(() => {
      ledger.episodes.add(this.episode.id, ...steps);
      this.meter.save();
    });
    this.#steps.push(...steps);
  }

  /** A submission goes last and gets no answer, so one that a kill cut short is simply made again. */
  async #answerCalls(signal?: AbortSignal): Promise<void> {
    const at = this.#steps.findLastIndex(({ role }) => role === "assistant");
    const { calls } = this.#steps[at] as ModelReply;
    const isSubmit = ({ name }: ToolCall): number => Number(name === "submit");
    const waiting = calls.toSorted((a, b) => isSubmit(a) - isSubmit(b)).slice(this.#steps.length - at - 1);
    const caller = {
      episodeId: this.episode.id,
      explorer: () => Promise.resolve(this.#explorer),
      submit: (sources: readonly string[]) => {
        this.submitted = [...new Set([...(this.submitted ?? []), ...sources])];
        return Promise.resolve(undefined);
      },
    };
    for (const call of waiting) {
      signal?.throwIfAborted();
      const isTooMany = calls.indexOf(call) >= MAX_CALLS && !isSubmit(call);
      const answer = isTooMany
        ? `Error: a reply may make ${MAX_CALLS} calls.`
        : await answerCall(caller, call);
      // Ctrl-C reaches the workers too, and their death is no answer.
      this.#explorer.study.signal?.throwIfAborted();
      if (this.submitted) continue;
      const footer = call === waiting.at(-1) ? this.#footer(answer.length) : "";
      this.#keep({
        role: "tool",
        callId: call.id,
        name: call.name,
        content: this.#endpoint.redact(answer) + footer,
      });
    }
  }

  /** How many more replies the steps, the clock and the budget allow. */
  #footer(answerChars: number): string {
    const { prices } = this.#endpoint.settings;
    const elapsedS = performance.now() / 1000 - this.#startedAtS;
    const inTime =
      this.#repliesHere > 0
        ? (this.#run.secondsLeft - elapsedS) / ((GROWTH * elapsedS) / this.#repliesHere)
        : Infinity;
    const ceiling = spendOf(this.#endpoint.ceiling(lengthOfRequest(this.#request()) + answerChars), prices);
    const each: Spend = this.meter.last ?? ceiling;
    let left = Math.min(this.#maxSteps - this.replies.length, Math.floor(inTime));
    while (left > 1 && !this.#run.affords(addSpend(ceiling, each, GROWTH * (left - 1)))) left--;
    return left > 1 ? `\n\n[${left} replies are left.]` : LAST_REPLY;
  }
}
