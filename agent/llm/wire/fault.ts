import { z } from "zod";
import { jsonOrText, optional, optionalText } from "./lenient.js";

/** Why a request brought no completion. */
export interface Fault {
  readonly kind:
    | "transient"
    | "bad_key"
    | "unknown_model"
    | "no_credit"
    | "filtered"
    | "prompt_too_long"
    | "out_of_output"
    | "no_tools"
    | "bad_request";
  /** In the endpoint's own words. */
  readonly message: string;
  readonly status?: number;
  /** How long the endpoint asked to be left alone. */
  readonly waitMs?: number;
  /** Whether the model may have run, so that the provider may charge for the try. */
  readonly mayBeBilled: boolean;
}

export interface HttpAnswer {
  readonly status: number;
  readonly headers: Headers;
  /** Parsed JSON, or else the text. */
  readonly body: unknown;
}

const LONGEST_MESSAGE = 600;

/** A gateway gave up on a provider that was still at work. */
const CUT_BY_GATEWAY = [504, 520, 524];

const errorFields = z.object({
  message: optionalText,
  code: optional(z.union([z.string(), z.number()])),
  metadata: optional(z.object({ raw: z.unknown().optional() })),
});
const wrapped = z.object({ error: z.union([z.string().min(1), z.looseObject({})]) });
const inChoice = z.object({ choices: z.tuple([wrapped], z.unknown()) });
const errorEvent = z.looseObject({ type: z.literal("error") });

/** The error inside a body or an event: at the top, in Gemini's array, or in OpenRouter's first choice. */
export function errorIn(body: unknown): string | object | undefined {
  const top: unknown = Array.isArray(body) ? body[0] : body;
  return (
    wrapped.safeParse(top).data?.error ??
    inChoice.safeParse(top).data?.choices[0].error ??
    errorEvent.safeParse(top).data
  );
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

/** With that of OpenRouter's upstream, without which it says only "Provider returned error". */
function messageIn(body: unknown): string {
  const error = errorIn(body) ?? body;
  const { message, metadata } = errorFields.safeParse(error).data ?? {};
  if (message === undefined) return textOf(error);
  const raw = metadata?.raw;
  return raw ? `${message}: ${messageIn(typeof raw === "string" ? jsonOrText(raw) : raw)}` : message;
}

function requestedWaitMs(headers: Headers, words: string): number | undefined {
  const after = headers.get("retry-after") ?? "";
  const phrase = /(?:retry in|retry after|try again in|"retryDelay":") ?([\d.]+) ?(ms|s)/i.exec(words);
  const wait = [
    parseFloat(headers.get("retry-after-ms") ?? ""),
    /^[\d.]+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(),
    phrase ? Number(phrase[1]) * (phrase[2] === "ms" ? 1 : 1000) : NaN,
  ].find(Number.isFinite);
  return wait === undefined ? undefined : Math.max(0, wait);
}

// Gemini speaks of quota and billing for a per-minute limit too, so those words alone prove nothing.
const NO_CREDIT = /insufficient_quota|billing_hard_limit|insufficient (balance|credits?)|credit balance/i;
const LASTING_QUOTA = /per[ _-]?day|daily|limit: 0\b|"quotaValue":"0"/i;
const BAD_KEY = /api[ _]key[ _](not valid|invalid|expired)|(invalid|incorrect)[ _]api[ _]key/i;
const UNKNOWN_MODEL =
  /model_not_found|DeploymentNotFound|(unknown|invalid|not a valid) model|model (\S+ )?(not found|(does )?not exist)/i;
const FILTERED = /content_filter|content_policy|invalid_prompt|moderation|flagged/i;
const TOO_LONG = /context[ _](length|size|window)|prompt is too long|input token count/i;
const OUT_OF_OUTPUT =
  /output limit was reached|(higher|larger|increase|raise) (the |your )?\W?max_(completion_|output_)?tokens/i;
// llama.cpp says so with a 500, and OpenRouter with a 404.
const NO_TOOLS =
  /--jinja|enable-auto-tool-choice|support(s|ed)? (for )?(tool|function)|unsupported param: tools/i;
const NAMES_TOOLS = /\btools?\b|tool_choice|function.(call|declaration)/i;

function kindOf(status: number, words: string, headers: Headers): Fault["kind"] {
  // OpenRouter holds credit for requests in flight, and frees it as they end.
  if (status === 402 && (/in_flight_budget/.test(words) || headers.has("retry-after"))) return "transient";
  if (status === 402 || NO_CREDIT.test(words)) return "no_credit";
  if (status === 429) return LASTING_QUOTA.test(words) ? "no_credit" : "transient";
  if (status === 401 || BAD_KEY.test(words)) return "bad_key";
  if (NO_TOOLS.test(words)) return "no_tools";
  if (status === 404 || UNKNOWN_MODEL.test(words)) return "unknown_model";
  if (status === 413 || TOO_LONG.test(words)) return "prompt_too_long";
  if (status < 500 && OUT_OF_OUTPUT.test(words)) return "out_of_output";
  if (status < 500 && FILTERED.test(words)) return "filtered";
  if (status === 403) return /limit exceeded/i.test(words) ? "no_credit" : "bad_key";
  if (status < 300 || status === 408 || status === 409 || status >= 500) return "transient";
  return NAMES_TOOLS.test(words) ? "no_tools" : "bad_request";
}

/** Reads an answer that holds no completion. `redact` runs before the message is cut, which could split a key. */
export function faultOf(answer: HttpAnswer, redact: (text: string) => string): Fault {
  const error = errorIn(answer.body) ?? answer.body;
  const fields = errorFields.safeParse(error).data;
  const words = textOf(error);

  // An error inside a 200 carries the upstream status as its code.
  const inner = Number(fields?.code);
  const status = answer.status < 300 && inner >= 400 && inner < 600 ? inner : answer.status;

  let kind = kindOf(status, words, answer.headers);
  const advice = answer.headers.get("x-should-retry");
  if (advice === "true" && kind === "bad_request") kind = "transient";
  if (advice === "false" && kind === "transient") kind = "bad_request";

  const location = answer.headers.get("location");
  const said = location ? `It redirects to ${location}` : messageIn(answer.body);
  const message = redact(said).replace(/\s+/g, " ").trim().slice(0, LONGEST_MESSAGE);
  const mayBeBilled = kind === "out_of_output" || CUT_BY_GATEWAY.includes(status);
  return { kind, message, status, waitMs: requestedWaitMs(answer.headers, words), mayBeBilled };
}
