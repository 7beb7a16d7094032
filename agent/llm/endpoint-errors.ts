import { InputError, WorkError } from "../../engine/errors.js";
import { counted } from "../../engine/text/numbers.js";
import type { Connection } from "./connection.js";
import type { Fault } from "./wire/fault.js";

export type RefusalReason = Exclude<Fault["kind"], "transient" | "filtered" | "out_of_output">;

function quote({ status, message }: Fault): string {
  return [status && `HTTP ${status}`, message].filter(Boolean).join(": ");
}

function placeOf({ baseUrl, proxy }: Connection): string {
  return proxy ? `${baseUrl}, through the proxy in ${proxy.variable},` : baseUrl;
}

function explain(reason: RefusalReason, model: string, connection: Connection): [cause: string, fix: string] {
  const { keyVariable, hasKey } = connection;
  switch (reason) {
    case "bad_key":
      return hasKey
        ? [`refused the key in ${keyVariable}`, `Set a key that may use ${model} there.`]
        : [`wants a key, and ${keyVariable} is not set`, "Set it."];
    case "unknown_model":
      return [
        `does not know the model ${model}`,
        "Check `research.model`, and the path of `research.base_url`.",
      ];
    case "no_credit":
      return [
        "says that the credit or quota is spent",
        "Add credit, wait for the quota, or name another model.",
      ];
    case "prompt_too_long":
      return [
        `found the prompt too long for ${model}`,
        "Lower `research.max_prompt_chars` or `research.max_output_tokens`, or enlarge the model's context.",
      ];
    case "no_tools":
      return [`refused the tools for ${model}`, "Set `research.tools: false`, or name another model."];
    case "bad_request":
      return [`refused the request for ${model}`, "Check `research.request` and `research.base_url`."];
  }
}

/** An answer that no retry can change. The run stops at once, and can be resumed. */
export class EndpointRefusal extends InputError {
  readonly reason: RefusalReason;
  /** The endpoint's status and words. */
  readonly answer: string;

  constructor(reason: RefusalReason, fault: Fault, model: string, connection: Connection) {
    const [cause, fix] = explain(reason, model, connection);
    super(`${placeOf(connection)} ${cause} (${quote(fault)}). ${fix}`);
    this.reason = reason;
    this.answer = quote(fault);
  }
}

/** A rate limit or an outage that outlasted its retries. */
export class EndpointOutage extends WorkError {
  constructor(fault: Fault, tries: number, connection: Connection) {
    super(
      `${placeOf(connection)} gave no completion in ${counted(tries, "try", "tries")} (${quote(fault)}). ` +
        "Check that it is up and that `research.base_url` is right, or raise `research.request_retries`.",
    );
  }
}
