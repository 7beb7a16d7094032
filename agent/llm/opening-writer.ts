import type { Step } from "../ledger/episodes.js";
import { type PromptOptions, PromptWriter } from "../prompt/prompt.js";
import type { History } from "../proposers/history.js";
import type { Assignment, RunContext } from "../proposers/proposer.js";
import type { Explorer } from "../tools/explorer.js";
import { digestOf } from "../tools/digest.js";
import { moveIn, withFreshScores } from "../tools/fresh-scores.js";
import { DEFAULT_STEPS } from "./live-episode.js";
import type { Endpoint } from "./endpoint.js";

/** Writes the first two messages of one model's episodes. */
export class OpeningWriter {
  readonly hasTools: boolean;
  readonly #endpoint: Endpoint;
  readonly #explorer: Explorer;
  readonly #context: PromptOptions;
  readonly #writer: PromptWriter;

  constructor(endpoint: Endpoint, explorer: Explorer, context: PromptOptions) {
    this.hasTools = context.toolGuide !== undefined;
    this.#endpoint = endpoint;
    this.#explorer = explorer;
    this.#context = context;
    this.#writer = new PromptWriter({ ...context, maxChars: endpoint.settings.max_prompt_chars });
  }

  withoutTools(): OpeningWriter {
    return new OpeningWriter(this.#endpoint, this.#explorer, { ...this.#context, toolGuide: undefined });
  }

  /** In characters, less the digest, which takes time to make. */
  leastLength(assignment: Assignment, history: History): number {
    return this.#writer.prefix.length + this.#writer.turn(history, assignment).length;
  }

  async write({ move, seed }: Assignment, history: History, run: RunContext): Promise<Step[]> {
    const withScan = this.#endpoint.settings.open_with_scan;
    const digest = await digestOf(this.#explorer, { budget: this.#budget(run), withScan });
    const fresh = await withFreshScores(this.#explorer, history, move);
    const turn = this.#writer.turn(fresh, { move: moveIn(fresh, move), seed }, digest);
    return [
      { role: "system", content: this.#endpoint.redact(this.#writer.prefix) },
      { role: "user", content: this.#endpoint.redact(turn) },
    ];
  }

  #budget({ id, trialsLeft, secondsLeft }: RunContext): string {
    const { experiment, ledger } = this.#explorer.study;
    const { max_tokens, max_dollars } = experiment.research;
    const { tokens = 0, dollars = 0 } = ledger.runs.get(id) ?? {};
    const left = [
      Number.isFinite(trialsLeft) && `${trialsLeft} trials`,
      max_tokens && `${max_tokens - tokens} tokens`,
      max_dollars && `$${(max_dollars - dollars).toFixed(2)}`,
      Number.isFinite(secondsLeft) && `${Math.floor(secondsLeft / 60)} minutes`,
    ].filter(Boolean);
    const steps = `This episode may take up to ${this.#endpoint.settings.max_steps ?? DEFAULT_STEPS} replies.`;
    return [this.hasTools && steps, left.length > 0 && `The run has left: ${left.join(", ")}.`]
      .filter(Boolean)
      .join(" ");
  }
}
