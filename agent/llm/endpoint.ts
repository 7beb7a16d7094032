import { setTimeout as sleep } from "node:timers/promises";
import type { ModelSettings } from "../../engine/experiment/model-schema.js";
import type { ModelReply } from "../ledger/episodes.js";
import { type Completion, readAnswer } from "./answer.js";
import { type Connection, connectionFor, type Environment } from "./connection.js";
import { EndpointOutage, EndpointRefusal } from "./endpoint-errors.js";
import { createTransport, type Transport } from "./transport.js";
import { type Dialect, lengthOfRequest, type ModelRequest } from "./wire/api.js";
import { CHAT } from "./wire/chat.js";
import { adaptDialect, firstDialect } from "./wire/dialect.js";
import type { Fault } from "./wire/fault.js";
import { RESPONSES } from "./wire/responses.js";
import { estimateTokens, NO_TOKENS, type TokenUsage } from "./wire/usage.js";

const DEFAULT_TIMEOUT_S = 600;
/** Few until the endpoint has worked, so that a wrong address shows soon. Then enough to ride out an outage. */
const DEFAULT_RETRIES = { untried: 3, proven: 12 };
/** Of tries that may each have been charged for. */
const DEFAULT_BILLED_RETRIES = 3;
/** Finish reasons by which a server says that it broke off, through no fault of the model's. */
const BROKEN_OFF = ["error", "aborted", "insufficient_system_resource"];
const SILENCE: ModelReply = { role: "assistant", content: "", calls: [] };

/** Keeps count of what is spent, try by try. */
export interface Meter {
  /** Before a try. It throws if the budget cannot bear the try at its worst. */
  hold(ceiling: TokenUsage): void;
  /** After it, unless it was aborted: what it used, or may have. */
  charge(usage: TokenUsage): void;
}

/** The endpoint's own advice, up to five minutes. Otherwise half a second, doubling to 30, less up to 25%. */
export function backOffMs(retry: number, requestedMs?: number): number {
  if (requestedMs !== undefined) return Math.min(requestedMs, 300_000);
  return Math.min(500 * 2 ** retry, 30_000) * (1 - Math.random() / 4);
}

/** The reasoning that goes back with a turn is paid for too. */
function billedLength(request: ModelRequest): number {
  const echoes = request.messages.flatMap((step) =>
    step.role === "assistant" && step.echo ? [step.echo] : [],
  );
  return echoes.reduce((sum, { data }) => sum + JSON.stringify(data).length, lengthOfRequest(request));
}

/** One model behind Chat Completions or the Responses API. No text that leaves this class holds the key. */
export class Endpoint {
  readonly settings: ModelSettings;
  readonly #connection: Connection;
  readonly #send: Transport;
  #dialect: Dialect;
  /** In the last prompt. Tables of figures can take more tokens than the estimate allows. */
  #tokensPerChar = 0;
  #standing: keyof typeof DEFAULT_RETRIES = "untried";

  /** Throws an `InputError` if a key is needed and missing. */
  constructor(settings: ModelSettings, environment: Environment = process.env) {
    this.settings = settings;
    this.#connection = connectionFor(settings, environment);
    this.#send = createTransport(this.#connection, settings.request_timeout_s ?? DEFAULT_TIMEOUT_S);
    this.#dialect = firstDialect(settings, this.#connection.api);
  }

  redact(text: string): string {
    return this.#connection.redact(text);
  }

  /** The most that one try with a prompt of this length should use. */
  ceiling(promptChars: number, { cap }: Dialect = this.#dialect): TokenUsage {
    const input = Math.max(estimateTokens(promptChars), Math.round(promptChars * this.#tokensPerChar));
    return { input, cachedInput: 0, cacheWrites: input, output: cap.tokens };
  }

  /** Rejects with an `EndpointRefusal`, an `EndpointOutage`, what the meter throws, or the reason of `signal`. */
  async complete(request: ModelRequest, meter: Meter, signal?: AbortSignal): Promise<ModelReply> {
    const { model, request_retries } = this.settings;
    for (let retry = 0, billed = 0; ; retry++) {
      const answer = await this.#ask(request, meter, signal);
      if ("reply" in answer && !BROKEN_OFF.includes(answer.reply.finishReason ?? "")) {
        this.#standing = "proven";
        return answer.reply;
      }
      const fault: Fault =
        "reply" in answer
          ? { kind: "transient", message: `It broke off: ${answer.reply.finishReason}`, mayBeBilled: true }
          : answer;
      if (fault.kind === "filtered") return { ...SILENCE, refusal: fault.message };
      if (fault.kind === "out_of_output") return { ...SILENCE, finishReason: "length" };
      if (fault.kind !== "transient") throw new EndpointRefusal(fault.kind, fault, model, this.#connection);

      billed += Number(fault.mayBeBilled);
      const isSpent = retry >= DEFAULT_RETRIES[this.#standing] || billed > DEFAULT_BILLED_RETRIES;
      if (request_retries === undefined ? isSpent : retry >= request_retries)
        throw new EndpointOutage(fault, retry + 1, this.#connection);
      await sleep(backOffMs(retry, fault.waitMs), undefined, { signal }).catch(() =>
        signal?.throwIfAborted(),
      );
    }
  }

  /** One try, repeated at once for as long as the endpoint objects only to the request's form. */
  async #ask(request: ModelRequest, meter: Meter, signal?: AbortSignal): Promise<Completion | Fault> {
    const { model, request: options = {} } = this.settings;
    const promptChars = billedLength(request);
    for (let dialect = this.#dialect; ;) {
      const api = dialect.api === "chat" ? CHAT : RESPONSES;
      const ceiling = this.ceiling(promptChars, dialect);
      signal?.throwIfAborted();
      meter.hold(ceiling);
      const received = await this.#send(api.path, api.write(model, request, dialect, options), signal);
      const answer = readAnswer(api, received, promptChars, (text) => this.redact(text));
      meter.charge("reply" in answer ? answer.usage : answer.mayBeBilled ? ceiling : NO_TOKENS);

      // A form that made the model run is kept even if the try failed, or it would be paid for again.
      if ("reply" in answer || answer.mayBeBilled) this.#dialect = dialect;
      if ("reply" in answer) {
        this.#tokensPerChar = answer.usage.input / promptChars;
        return answer;
      }
      const next = adaptDialect(dialect, answer, this.settings);
      if (!next) return answer;
      dialect = next;
    }
  }
}
