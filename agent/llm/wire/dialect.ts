import type { ModelSettings } from "../../../engine/experiment/model-schema.js";
import type { Dialect } from "./api.js";
import type { Fault } from "./fault.js";
import { adaptCap, firstCap } from "./output-cap.js";

const WANTS_RESPONSES =
  /v1\/responses|responses (api|endpoint)|not a chat model|chatCompletion operation does not/i;
const NAMES_EXTRAS = /stream_options|include_usage|encrypted.content|["'`]include["'`]/i;

/** What is tried first. `apiInUrl` is the one that the base URL ends in, if any. */
export function firstDialect(settings: ModelSettings, apiInUrl?: Dialect["api"]): Dialect {
  const { api = apiInUrl ?? "chat", stream = true } = settings;
  return { api, stream, extras: true, cap: firstCap(settings) };
}

/** The form to try next, if the fault may be about this one. What the experiment sets is never changed. */
export function adaptDialect(dialect: Dialect, fault: Fault, settings: ModelSettings): Dialect | undefined {
  const { kind, message } = fault;
  if (kind !== "transient" && kind !== "no_credit") {
    if (dialect.api === "chat" && !settings.api && WANTS_RESPONSES.test(message))
      return { ...dialect, api: "responses" };
    if (dialect.extras && NAMES_EXTRAS.test(message)) return { ...dialect, extras: false };
    if (dialect.stream && !settings.stream && /\bstream(ing)?\b/i.test(message))
      return { ...dialect, stream: false };
  }
  const cap = adaptCap(dialect.cap, fault);
  return cap && { ...dialect, cap };
}
