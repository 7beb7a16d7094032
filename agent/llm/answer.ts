import type { ModelReply } from "../ledger/episodes.js";
import type { Received } from "./transport.js";
import { type Api, lengthOfStep } from "./wire/api.js";
import { eventsIn, isEventStream } from "./wire/events.js";
import { errorIn, type Fault, faultOf } from "./wire/fault.js";
import { jsonOrText } from "./wire/lenient.js";
import { type TokenUsage, usageOf } from "./wire/usage.js";

export interface Completion {
  readonly reply: ModelReply;
  readonly usage: TokenUsage;
}

/** What one try brought. `redact` is applied to every text in it, once a stream's pieces are joined. */
export function readAnswer(
  api: Api,
  { status, headers, text, lost, wasSent }: Received,
  promptChars: number,
  redact: (text: string) => string,
): Completion | Fault {
  const events = isEventStream(text) ? eventsIn(text) : undefined;
  const failure = events?.find((event) => errorIn(event) !== undefined);
  const body = events ? (failure ?? api.join(events)) : jsonOrText(text);
  const isOk = status !== undefined && status < 300;
  const error = errorIn(body);

  const read = isOk && error === undefined ? api.read(body) : undefined;
  if (read) {
    const blank = (_: string, value: unknown): unknown => (typeof value === "string" ? redact(value) : value);
    const reply = JSON.parse(JSON.stringify(read.reply, blank)) as ModelReply;
    return { reply, usage: usageOf(read.usage, promptChars, lengthOfStep(read.reply) + read.reasoningChars) };
  }
  if (status === undefined || (isOk && error === undefined && (lost || events))) {
    const message = redact(lost ?? "The stream ended before the reply did");
    return { kind: "transient", message, mayBeBilled: wasSent };
  }
  const fault = faultOf({ status, headers, body: body ?? text }, redact);
  // An error that follows other events came after the model had started.
  const hadStarted = isOk && events !== undefined && events[0] !== failure;
  return { ...fault, mayBeBilled: fault.mayBeBilled || hadStarted };
}
