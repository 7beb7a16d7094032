import { InputError } from "../../engine/errors.js";
import type { History } from "../proposers/history.js";
import type { Assignment } from "../proposers/proposer.js";
import { ApiReference, identifiersIn } from "./api-reference.js";
import { dataSection } from "./data-section.js";
import type { MarketSummary } from "./market-summary/market-summary.js";
import { chooseExamples } from "./examples.js";
import { historySections } from "./history-sections.js";
import { MODULE_RULES, TASK } from "./instructions.js";
import { codeBlock } from "./markdown.js";
import { moveSection, parentsOf } from "./move-section.js";

const DEFAULT_MAX_CHARS = 60_000;
/** The least in which a move and a little history fit. */
const MIN_TURN_CHARS = 2500;
// Shares of the size limit.
const PREFIX_SHARE = 0.65;
const EXAMPLES_SHARE = 0.08;

export interface PromptOptions {
  readonly data?: MarketSummary;
  readonly brief?: string;
  /** For the prefix and the turn together. */
  readonly maxChars?: number;
}

/** Writes the context from which a model proposes a feature. */
export class PromptWriter {
  /** The same for every request of a run, so that an endpoint can cache it. */
  readonly prefix: string;
  readonly #turnChars: number;

  constructor({ data, brief, maxChars = DEFAULT_MAX_CHARS }: PromptOptions = {}) {
    const api = new ApiReference();
    const examples = chooseExamples(api.vocabulary(), maxChars * EXAMPLES_SHARE);
    const before = [TASK, MODULE_RULES];
    const after = [
      `## Examples from the registry\n\n${examples.map(codeBlock).join("\n\n")}\n`,
      ...(data ? [dataSection(data)] : []),
      ...(brief?.trim() ? [`## The researcher's brief\n\n${brief.trim()}\n`] : []),
    ];
    const apiChars = maxChars * PREFIX_SHARE - [...before, ...after].join("\n").length;
    const declarations = api.render(apiChars, identifiersIn(examples.join("\n")));
    this.prefix = [
      ...before,
      `## The API: "touchstone/feature"\n\n${codeBlock(declarations)}\n`,
      ...after,
    ].join("\n");

    this.#turnChars = maxChars - this.prefix.length - 1;
    if (this.#turnChars < MIN_TURN_CHARS) {
      const least = Math.ceil((this.prefix.length + MIN_TURN_CHARS) / 1000 + 1) * 1000;
      throw new InputError(
        `The API and the brief do not fit in ${maxChars} characters. Raise \`research.max_prompt_chars\` to ${least}, or shorten \`research.brief\`.`,
      );
    }
  }

  /** What follows the prefix: the history, then the request. Without an assignment, the history alone. */
  turn(history: History, assignment?: Assignment): string {
    if (!assignment) return historySections(history, [], this.#turnChars);
    const move = moveSection(assignment, Math.floor(this.#turnChars * 0.8));
    return historySections(history, parentsOf(assignment), this.#turnChars - move.length) + move;
  }

  /** The whole context as one text, for a person or an outside agent. */
  context(history: History): string {
    return `${this.prefix}\n${this.turn(history)}`.trimEnd();
  }
}
