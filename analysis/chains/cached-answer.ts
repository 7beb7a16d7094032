import { join } from "node:path";
import { buildHash } from "../../engine/installation.js";
import { EntryReader, EntryWriter } from "../../engine/storage/cache-entry.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { sha256 } from "../../engine/storage/local/hash.js";

/** Keeps a small answer about some files as JSON, so that a rerun need not open them. */
export async function cachedAnswer<Answer>(
  question: object,
  cache: TaskContext["cache"],
  work: () => Promise<Answer>,
): Promise<Answer> {
  if (!cache) return work();
  const key = sha256(JSON.stringify([buildHash(), question]));
  const path = join(cache.directory, key);
  const known = EntryReader.open(path, key);
  try {
    if (known) return JSON.parse(known.rest()) as Answer;
  } finally {
    known?.close();
  }
  const answer = await work();
  const entry = new EntryWriter(path, key, cache.maxBytes);
  entry.append(Buffer.from(JSON.stringify(answer)));
  entry.commit();
  return answer;
}
