import type { ModelSettings } from "../../../engine/experiment/model-schema.js";
import type { Fault } from "./fault.js";

const DEFAULT_TOKENS = 16_384;
/** Too little for a module and some thought before it. */
const MIN_TOKENS = 2048;
const MAX_TOKENS = 65_536;

/** The limit on a reply's tokens. */
export interface OutputCap {
  /** Its name in Chat Completions. */
  readonly field: "max_completion_tokens" | "max_tokens";
  readonly isFieldFixed: boolean;
  readonly tokens: number;
  /** The range within which it may still move. It closes in, so that the cap cannot swing to and fro. */
  readonly min: number;
  readonly max: number;
}

/**
 * `max_tokens` goes first: endpoints that want the other name say so, whereas those that want this
 * one may ignore the other and run without a limit.
 */
export function firstCap({ request = {}, max_output_tokens }: ModelSettings): OutputCap {
  const isCount = (value: unknown): value is number => typeof value === "number" && value > 0;
  const field = (["max_completion_tokens", "max_tokens"] as const).find((name) => isCount(request[name]));
  const chosen = [field && request[field], request.max_output_tokens, max_output_tokens].find(isCount);
  return {
    field: field ?? "max_tokens",
    isFieldFixed: field !== undefined,
    tokens: chosen ?? DEFAULT_TOKENS,
    min: chosen ?? MIN_TOKENS,
    max: chosen ?? MAX_TOKENS,
  };
}

/** The cap to try next, if the fault may be about this one. */
export function adaptCap(cap: OutputCap, { kind, message }: Fault): OutputCap | undefined {
  const { tokens, min, max } = cap;
  const raised = tokens < max ? { ...cap, tokens: 2 * tokens, min: tokens } : undefined;
  if (kind === "out_of_output") return raised;
  if (kind !== "bad_request" && kind !== "prompt_too_long") return undefined;

  const namesCap = /max_(completion_|new_|output_)?tokens|maxOutputTokens/i.test(message);
  const unsupported = /unsupported|not supported|unrecognized|unknown|instead|not permitted/i.test(message);
  if (namesCap && unsupported && cap.field === "max_tokens" && !cap.isFieldFixed)
    return { ...cap, field: "max_completion_tokens" };
  const tooSmall = /must be (greater|larger|higher|at least)|too (small|low)|below (the )?minimum/i.test(
    message,
  );
  if (namesCap && tooSmall && kind === "bad_request") return raised;

  // Some servers count the cap against the context window.
  const tooLarge = (namesCap && !unsupported) || kind === "prompt_too_long";
  return tooLarge && tokens > min ? { ...cap, tokens: tokens / 2, max: tokens / 2 } : undefined;
}
