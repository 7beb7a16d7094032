import type { DataDetail } from "../../engine/data/records/data-detail.js";
import { InputError } from "../../engine/errors.js";
import type { History } from "../proposers/history.js";
import type { Assignment } from "../proposers/proposer.js";
import { ApiReference, identifiersIn } from "./api-reference.js";
import { dataSection, poolSection, relatedSection } from "./data-section.js";
import type { MarketSummary } from "./market-summary/market-summary.js";
import { chooseExamples } from "./examples.js";
import { hintFor } from "./hints.js";
import { historySections } from "./history-sections.js";
import { MODULE_RULES, TASK, TASK_WITH_TOOLS } from "./instructions.js";
import { codeBlock } from "./markdown.js";
import { moveSection, parentsOf } from "./move-section.js";

export const DEFAULT_MAX_CHARS = 60_000;
/** The least in which a move and a little history fit. */
const MIN_TURN_CHARS = 2500;
// Shares of the size limit.
const PREFIX_SHARE = 0.65;
const EXAMPLES_SHARE = 0.08;
/** With tools the opening is sent again at every step, and must leave room for the steps. */
const WITH_TOOLS = { openingShare: 0.6, examplesShare: 0.025 };
/** Of the room that the prefix and the move leave. */
const DIGEST_SHARE = 0.6;

export interface PromptOptions {
  readonly data?: MarketSummary;
  readonly detail?: DataDetail;
  /** The experiment's other books, by name. */
  readonly related?: Readonly<Record<string, { readonly delay_ms: number }>>;
  /** How many members a pool has. */
  readonly instruments?: number;
  readonly brief?: string;
  /** For the prefix and the turn together. */
  readonly maxChars?: number;
  /** A section on what the tools can ask of this data. With it, the model is told to work in steps. */
  readonly toolGuide?: string;
}

/** Writes where the research stands, within so many characters. */
export type Digest = (maxChars: number) => string;

/** Writes the context from which a model proposes a feature. */
export class PromptWriter {
  /** The same for every request of a run, so that an endpoint can cache it. */
  readonly prefix: string;
  readonly #turnChars: number;
  readonly #options: PromptOptions;

  constructor(options: PromptOptions = {}) {
    const { data, detail, related = {}, brief, toolGuide, maxChars = DEFAULT_MAX_CHARS } = options;
    this.#options = options;
    const api = new ApiReference();
    const leftOut = toolGuide ? api.specialised() : [];
    const examplesChars = maxChars * (toolGuide ? WITH_TOOLS.examplesShare : EXAMPLES_SHARE);
    const examples = chooseExamples(api.vocabulary(leftOut), examplesChars);
    const before = [toolGuide ? TASK_WITH_TOOLS : TASK, MODULE_RULES];
    const after = [
      ...(toolGuide ? [`It also exports these, which \`read\` describes: ${leftOut.join(", ")}.\n`] : []),
      `## Examples from the registry\n\n${examples.map(codeBlock).join("\n\n")}\n`,
      ...(data ? [dataSection(data, detail)] : []),
      ...poolSection(options.instruments ?? 0),
      ...relatedSection(related),
      ...(toolGuide ? [toolGuide] : []),
      ...(brief?.trim() ? [`## The researcher's brief\n\n${brief.trim()}\n`] : []),
    ];
    const apiChars = maxChars * PREFIX_SHARE - [...before, ...after].join("\n").length;
    const declarations = api.render(apiChars, identifiersIn(examples.join("\n")), leftOut);
    this.prefix = [
      ...before,
      `## The API: "touchstone/feature"\n\n${codeBlock(declarations)}\n`,
      ...after,
    ].join("\n");

    const room = maxChars - this.prefix.length - 1;
    const roomWithTools = Math.max(MIN_TURN_CHARS, maxChars * WITH_TOOLS.openingShare - this.prefix.length);
    this.#turnChars = toolGuide ? roomWithTools : room;
    if (room < MIN_TURN_CHARS) {
      const least = Math.ceil((this.prefix.length + MIN_TURN_CHARS) / 1000 + 1) * 1000;
      throw new InputError(
        `The API and the brief do not fit in ${maxChars} characters. Raise \`research.max_prompt_chars\` to ${least}, or shorten \`research.brief\`.`,
      );
    }
  }

  /** What follows the prefix: the history, the digest, then the request if there is an assignment. */
  turn(history: History, assignment?: Assignment, digest?: Digest): string {
    const { data, detail, toolGuide } = this.#options;
    const hasTools = toolGuide !== undefined;
    const moveChars = Math.floor(this.#turnChars * 0.8);
    const move = assignment
      ? moveSection(assignment, hintFor(assignment.seed, data, detail), hasTools, moveChars)
      : "";
    const room = this.#turnChars - move.length;
    const standing = digest?.(Math.floor(room * DIGEST_SHARE)) ?? "";
    const parents = assignment ? parentsOf(assignment) : [];
    return historySections(history, parents, hasTools, room - standing.length) + standing + move;
  }

  /** The whole context as one text, for a person or an outside agent. */
  context(history: History, digest?: Digest): string {
    return `${this.prefix}\n${this.turn(history, undefined, digest)}`.trimEnd();
  }
}
