import { z } from "zod";
import type { Prices } from "../../../engine/experiment/model-schema.js";
import { optional } from "./lenient.js";

/** Counts of tokens. */
export interface TokenUsage {
  readonly input: number;
  /** The part of `input` that the endpoint had cached. */
  readonly cachedInput: number;
  /** The part of `input` that it wrote to its cache. */
  readonly cacheWrites: number;
  /** Reasoning included. */
  readonly output: number;
}

export const NO_TOKENS: TokenUsage = { input: 0, cachedInput: 0, cacheWrites: 0, output: 0 };

/** What OpenAI charges for a cache write, as a multiple of the input price. */
const CACHE_WRITE_PREMIUM = 1.25;

/** On the high side for English and code, so that a budget errs towards stopping early. */
export function estimateTokens(characters: number): number {
  return Math.ceil(characters / 3);
}

const count = optional(z.number().nonnegative());
const details = optional(z.object({ cached_tokens: count, cache_write_tokens: count }));
const counts = z.object({
  prompt_tokens: count,
  input_tokens: count,
  completion_tokens: count,
  output_tokens: count,
  total_tokens: count,
  prompt_cache_hit_tokens: count,
  prompt_tokens_details: details,
  input_tokens_details: details,
});

/** Reads the `usage` of either API, and estimates from the lengths what it lacks. */
export function usageOf(usage: unknown, promptChars: number, replyChars: number): TokenUsage {
  const given = counts.safeParse(usage).data;
  // Some gateways send zeros where they did not count.
  const input = given?.prompt_tokens || given?.input_tokens || estimateTokens(promptChars);
  // Others leave thinking out of the output, but not out of the total.
  const written = given?.completion_tokens ?? given?.output_tokens ?? 0;
  const output = Math.max(written, (given?.total_tokens ?? 0) - input) || estimateTokens(replyChars);
  const cache = given?.prompt_tokens_details ?? given?.input_tokens_details;
  const cachedInput = Math.min(cache?.cached_tokens ?? given?.prompt_cache_hit_tokens ?? 0, input);
  const cacheWrites = Math.min(cache?.cache_write_tokens ?? 0, input - cachedInput);
  return { input, cachedInput, cacheWrites, output };
}

export function dollarsFor({ input, cachedInput, cacheWrites, output }: TokenUsage, prices: Prices): number {
  const fresh = (input - cachedInput - cacheWrites) * prices.input;
  const cached = cachedInput * (prices.cached_input ?? prices.input);
  const written = cacheWrites * (prices.cache_write ?? CACHE_WRITE_PREMIUM * prices.input);
  return (fresh + cached + written + output * prices.output) / 1e6;
}
