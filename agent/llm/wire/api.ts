import type { ModelReply, Step } from "../../ledger/episodes.js";
import type { OutputCap } from "./output-cap.js";

/** A tool as a model is told of it. `parameters` is a JSON Schema. */
export interface ToolDeclaration {
  readonly name: string;
  readonly description: string;
  readonly parameters: object;
}

export interface ModelRequest {
  readonly messages: readonly Step[];
  readonly tools?: readonly ToolDeclaration[];
}

/** The form of request that an endpoint accepts. */
export interface Dialect {
  readonly api: "chat" | "responses";
  readonly stream: boolean;
  /** Whether to ask for token counts in a stream, and for reasoning that can be sent back. */
  readonly extras: boolean;
  readonly cap: OutputCap;
}

export interface ReadReply {
  readonly reply: ModelReply;
  /** As the body gave it. */
  readonly usage: unknown;
  readonly reasoningChars: number;
}

/** One of the two ways to talk to a model. */
export interface Api {
  /** After the base URL. */
  readonly path: string;
  /** `options` are the experiment's own. */
  write(model: string, request: ModelRequest, dialect: Dialect, options: Record<string, unknown>): object;
  /** The body that these events would have been if not streamed. Undefined if they end too early. */
  join(events: readonly unknown[]): unknown;
  /** Undefined if the body holds no reply. */
  read(body: unknown): ReadReply | undefined;
}

/** In characters, as a model reads it. */
export function lengthOfStep(step: Step): number {
  const calls = step.role === "assistant" ? step.calls : [];
  return calls.reduce((sum, call) => sum + call.name.length + call.arguments.length, step.content.length);
}

export function lengthOfRequest({ messages, tools }: ModelRequest): number {
  return messages.reduce((sum, step) => sum + lengthOfStep(step), tools ? JSON.stringify(tools).length : 0);
}

/** Endpoints refuse a conversation in which an earlier call's arguments are not JSON. */
export function soundArguments(text: string): string {
  try {
    JSON.parse(text);
    return text;
  } catch {
    return "{}";
  }
}
