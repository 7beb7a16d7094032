import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { LRUCache } from "lru-cache";
import { buildHash } from "../../../engine/installation.js";
import { EntryReader, EntryWriter } from "../../../engine/storage/cache-entry.js";
import type { TaskContext } from "../../../engine/rows/task-context.js";
import { noteStored } from "../../../engine/storage/local/eviction.js";
import { sha256 } from "../../../engine/storage/local/hash.js";
import { recordTable } from "./record-table.js";
import { RECORDER_SOURCES } from "./recorder.js";
import { bytesOf, type Segment } from "./segment.js";
import { identityOf, type TablePart } from "./table-part.js";

const MEMORY_BYTES = 192 << 20;
const RECORDER_HASH = sha256(RECORDER_SOURCES.join());

const remembered = new LRUCache<string, Segment[]>({
  maxSize: MEMORY_BYTES,
  sizeCalculation: (segments) => segments.reduce((bytes, segment) => bytes + bytesOf(segment), 1),
});

/** Hands over a part's event table in order: from memory if it fits there, else from the cache, else from a replay. */
export async function readTable(
  part: TablePart,
  seconds: Float64Array,
  { cache }: TaskContext,
  visit: (segment: Segment) => void,
): Promise<void> {
  const key = sha256(JSON.stringify([buildHash(), RECORDER_HASH, identityOf(part)]));
  const known = remembered.get(key);
  if (known) return known.forEach(visit);

  const kept: Segment[] = [];
  // Passes go round all files, so pushing one table out for another would only make both miss.
  let room = MEMORY_BYTES - (cache ? remembered.calculatedSize : 0);
  function visitAndKeep(segment: Segment): void {
    visit(segment);
    room -= bytesOf(segment);
    if (room > 0) kept.push(segment);
    else kept.length = 0;
  }

  const entry = cache && EntryReader.open(join(cache.directory, key), key);
  const draft =
    cache && !entry ? new EntryWriter(join(cache.directory, key), key, cache.maxBytes / 2) : undefined;
  try {
    if (entry) readSegments(entry, visitAndKeep);
    else
      await recordTable(part, seconds, (segment) => (appendSegment(draft, segment), visitAndKeep(segment)));
    draft?.append(Float64Array.of(0));
    if (cache && draft) noteStored(cache.directory, draft.commit(), cache.maxBytes);
  } finally {
    entry?.close();
    draft?.abandon();
  }
  if (room > 0) remembered.set(key, kept);
}

// In the cache each segment is its length in bytes, then those bytes padded to a multiple of 8. A length of 0 ends them.

function appendSegment(draft: EntryWriter | undefined, segment: Segment): void {
  if (!draft) return;
  const bytes = serialize(segment);
  for (const piece of [Float64Array.of(bytes.length), bytes, new Uint8Array(-bytes.length & 7)])
    draft.append(piece);
}

function readSegments(entry: EntryReader, visit: (segment: Segment) => void): void {
  for (let [length] = entry.take(1); length > 0; [length] = entry.take(1)) {
    const { buffer } = entry.take(Math.ceil(length / 8)).slice();
    visit(deserialize(new Uint8Array(buffer, 0, length)) as Segment);
  }
}
