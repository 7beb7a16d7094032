import { InputError } from "../../engine/errors.js";
import type { Executor } from "../../engine/jobs/executor.js";
import { bindFeature } from "../../engine/registry/bind-feature.js";
import { loadModule } from "../../engine/registry/load-module.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { BookRequest, RelatedRequest } from "../../engine/rows/row-request.js";

const MID_SOURCE = `import { defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "related_mid",
  hypothesis: "The mid of a related book, to draw beside the main one's.",
  create: () => ({ value: (book) => book.mid }),
});
`;

export function relatedBookOf({ related = {} }: BookRequest, name: string): RelatedRequest {
  if (Object.hasOwn(related, name)) return related[name];
  throw new InputError(`The experiment has no related book called ${name}.`);
}

/** A related book's mid as the rows see it: late by its delay, and missing where its features would be. */
export async function relatedMid(executor: Executor, name: string): Promise<FeatureColumn> {
  const module = await loadModule(MID_SOURCE, executor);
  return { name: "(related mid)", feature: bindFeature(module, {}, () => undefined, name) };
}

/** What to replay, and up to when, for a related book as it is seen at `time`. Undefined before it begins. */
export function seenAt(
  { read, delay, legs }: RelatedRequest,
  time: bigint,
): { request: BookRequest; time: bigint } | undefined {
  const sent = time - BigInt(delay);
  const leg = legs.findLast(({ from }) => BigInt(from) <= sent);
  return leg && { request: { file: leg.file, chain: leg.chain, read }, time: sent };
}
