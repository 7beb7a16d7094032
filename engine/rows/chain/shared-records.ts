import { unsignedAt } from "../../data/records/int64.js";
import { continuesAt } from "../../data/records/record-fields.js";
import {
  CODES,
  F_LAST,
  NONE,
  SEQUENCE,
  RECORD_WORDS,
  type RecordChunk,
  SET_LEVEL,
  TS_EVENT,
  TS_RECV,
} from "../../data/records/record.js";

/** The records that a reader made of one input record. */
interface Group {
  readonly words: number[];
  readonly time: bigint;
  readonly key: string;
  readonly onlyLevels: boolean;
}

const actionOf = (record: readonly number[]): number => (record[CODES] >> 16) & 0xff;

/** Whether `again` is what a reader makes of levels that it has just seen: a complete event that changes nothing. */
function restates(again: Group, { words }: Group): boolean {
  const last = words.slice(-RECORD_WORDS);
  const sameStamp = [TS_EVENT, TS_EVENT + 1, SEQUENCE].every((word) => again.words[word] === last[word]);
  return (
    actionOf(again.words) === NONE && sameStamp && (again.words[CODES] & F_LAST) === (last[CODES] & F_LAST)
  );
}

/** Gathers records into groups, across chunks. */
class Grouper {
  readonly groups: Group[] = [];
  #words: number[] = [];

  add(chunk: RecordChunk, at: number): void {
    this.#words.push(...chunk.subarray(at, at + RECORD_WORDS));
    if (continuesAt(chunk, at)) return;
    const words = this.#words;
    this.#words = [];
    const records = Array.from({ length: words.length / RECORD_WORDS }, (_, index) =>
      words.slice(index * RECORD_WORDS, (index + 1) * RECORD_WORDS),
    );
    // A reader states levels as changes from those it last saw, so they differ when a record comes again.
    const flow = records.filter((record) => actionOf(record) !== SET_LEVEL && actionOf(record) !== NONE);
    const key = (flow.length > 0 ? flow : records).map((record) =>
      record.with(CODES, record[CODES] >> 8).slice(TS_EVENT),
    );
    this.groups.push({
      words,
      time: unsignedAt(chunk, at + TS_RECV),
      key: key.join(),
      onlyLevels: flow.length === 0,
    });
  }
}

/** The boundary between two files that overlap in time. The records that both hold pass once. */
export class SharedRecords {
  /** How many of the later file's were left out. */
  count = 0;
  readonly #from: bigint;
  readonly #until: bigint;
  readonly #earlier = new Grouper();

  /** The later file starts at `from`, and the earlier one ends at `until`. */
  constructor(from: bigint, until: bigint) {
    this.#from = from;
    this.#until = until;
  }

  /** Shows it a chunk of the earlier file. */
  note(chunk: RecordChunk): void {
    let start = chunk.length;
    while (start > 0 && unsignedAt(chunk, start - RECORD_WORDS + TS_RECV) >= this.#from)
      start -= RECORD_WORDS;
    for (let at = start; at < chunk.length; at += RECORD_WORDS) this.#earlier.add(chunk, at);
  }

  /** The later file, less what the earlier one had. */
  async *without(chunks: AsyncIterable<RecordChunk>): AsyncGenerator<RecordChunk> {
    let head: Grouper | undefined = new Grouper();
    for await (const chunk of chunks) {
      let at = 0;
      for (
        ;
        head && at < chunk.length && unsignedAt(chunk, at + TS_RECV) <= this.#until;
        at += RECORD_WORDS
      ) {
        head.add(chunk, at);
      }
      if (at === chunk.length) continue;
      if (head) yield this.#fresh(head.groups);
      head = undefined;
      yield chunk.subarray(at);
    }
    if (head) yield this.#fresh(head.groups);
  }

  #fresh(head: readonly Group[]): RecordChunk {
    const fresh = this.#from < this.#until ? this.#unseen(head) : head.slice(this.#repeatedRun(head));
    this.count = head.length - fresh.length;
    return Int32Array.from(fresh.flatMap(({ words }) => words));
  }

  #unseen(head: readonly Group[]): Group[] {
    const seen = new Map<string, number>();
    for (const { key } of this.#earlier.groups) seen.set(key, (seen.get(key) ?? 0) + 1);
    return head.filter(({ key, time, onlyLevels }) => {
      const left = seen.get(key) ?? 0;
      seen.set(key, left - 1);
      return left <= 0 && !(onlyLevels && time < this.#until);
    });
  }

  /** At a single time, equal records may well be distinct. Only a run that ends one file and starts the next is shared. */
  #repeatedRun(head: readonly Group[]): number {
    const tail = this.#earlier.groups;
    const repeats = (length: number): boolean => {
      const start = tail.length - length;
      for (let i = 1; i < length; i++) if (head[i].key !== tail[start + i].key) return false;
      // The first one's levels are changes from the end of the run, so only the rest can vouch for it.
      const levels = head[0].onlyLevels && tail[start].onlyLevels;
      return head[0].key === tail[start].key || (levels && (length > 1 || restates(head[0], tail[start])));
    };
    let length = Math.min(tail.length, head.length);
    while (length > 0 && !repeats(length)) length--;
    return length;
  }
}
