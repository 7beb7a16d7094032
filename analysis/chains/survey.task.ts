import { join } from "node:path";
import { buildHash } from "../../engine/installation.js";
import { EntryReader, EntryWriter } from "../../engine/storage/cache-entry.js";
import type { BookRequest } from "../../engine/rows/row-request.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { extentOf, fitOf, headOf } from "./survey.js";

const SURVEYS = { head: headOf, extent: extentOf, fit: fitOf };

export type SurveyName = keyof typeof SURVEYS;
export type Surveyed<Name extends SurveyName> = Awaited<ReturnType<(typeof SURVEYS)[Name]>>;

/** Answers are cached, so that a rerun need not open a file to know its place. */
export default async function survey(
  input: { readonly name: SurveyName; readonly request: BookRequest },
  { cache }: TaskContext,
): Promise<Surveyed<SurveyName>> {
  if (!cache) return SURVEYS[input.name](input.request);
  const key = sha256(JSON.stringify([buildHash(), input]));
  const path = join(cache.directory, key);
  const known = EntryReader.open(path, key);
  try {
    if (known) return JSON.parse(known.rest()) as Surveyed<SurveyName>;
  } finally {
    known?.close();
  }
  const answer = await SURVEYS[input.name](input.request);
  const entry = new EntryWriter(path, key, cache.maxBytes);
  entry.append(Buffer.from(JSON.stringify(answer)));
  entry.commit();
  return answer;
}
