import type { ModelSettings } from "../../engine/experiment/model-schema.js";
import type { Fault } from "./fault.js";

const DEFAULT_TOKENS = 16_384;
/** Too little for a module and some thought before it. */
const MIN_TOKENS = 2048;
const FIELDS = ["max_completion_tokens", "max_tokens"] as const;

/** The limit on a reply's tokens, as a request spells it. */
export interface OutputCap {
  readonly field: (typeof FIELDS)[number];
  readonly tokens: number;
  /** What the user chose, and so must not be adapted. */
  readonly fixed: "nothing" | "tokens" | "both";
}

/**
 * `max_tokens` goes first: endpoints that want the other name say so, whereas those that want this
 * one may ignore the other and run without a limit.
 */
export function firstCap({ request = {}, max_output_tokens }: ModelSettings): OutputCap {
  for (const field of FIELDS) {
    const tokens = request[field];
    if (typeof tokens === "number" && tokens > 0) return { field, tokens, fixed: "both" };
  }
  const fixed = max_output_tokens === undefined ? "nothing" : "tokens";
  return { field: "max_tokens", tokens: max_output_tokens ?? DEFAULT_TOKENS, fixed };
}

/** The cap to try next, if the fault may be about this one. */
export function adaptCap(cap: OutputCap, { kind, message }: Fault): OutputCap | undefined {
  if (cap.fixed === "both" || (kind !== "bad_request" && kind !== "prompt_too_long")) return undefined;

  const namesCap = /max_(completion_|new_|output_)?tokens|maxOutputTokens/i.test(message);
  const unsupported = /unsupported|not supported|unrecognized|unknown|instead|not permitted/i.test(message);
  if (namesCap && unsupported && cap.field === "max_tokens")
    return { ...cap, field: "max_completion_tokens" };

  // Some servers count the cap against the context window.
  const tooLarge = (namesCap && !unsupported) || kind === "prompt_too_long";
  const canShrink = cap.fixed === "nothing" && cap.tokens > MIN_TOKENS;
  return tooLarge && canShrink ? { ...cap, tokens: cap.tokens / 2 } : undefined;
}
