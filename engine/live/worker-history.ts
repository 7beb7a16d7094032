import { unsignedAt } from "../data/records/int64.js";
import { TS_RECV } from "../data/records/record.js";
import { Journal } from "./journal.js";
import type { WorkerStep } from "./live-worker.js";
import type { RelatedPiece } from "./related-queue.js";
import { lastTimeOf } from "./sources/wall-clock.js";
import type { Ask } from "./worker-protocol.js";

/** What a worker has been asked so far, as a journal for each book. */
export class WorkerHistory {
  readonly #main: Journal = new Journal();
  readonly #related: Map<string, { readonly journal: Journal; readonly sizeScale: number }> = new Map();
  /** The last ask, if it was for rows by the clock. */
  #passed: Extract<Ask, { type: "time" }> | undefined;

  get isWhole(): boolean {
    return this.#journals().every(({ isWhole }) => isWhole);
  }

  add({ ask, records, related }: WorkerStep): void {
    for (const { name, sizeScale, records: piece } of related) {
      const known = this.#related.get(name) ?? { journal: new Journal(), sizeScale };
      this.#related.set(name, known);
      known.journal.append(piece);
    }
    if (records) this.#main.append(records);
    this.#passed = ask?.type === "time" ? ask : undefined;
  }

  /** Fewer and larger steps that bring a new worker to the same state. The main book's records are borrowed. */
  *steps(): Generator<WorkerStep> {
    const books = [...this.#related].map(([name, { journal, sizeScale }]) => {
      const pieces = journal.pieces();
      return { name, sizeScale, pieces, next: pieces.next() };
    });
    function relatedUpTo(time?: bigint): RelatedPiece[] {
      const due: RelatedPiece[] = [];
      for (const book of books) {
        for (; !book.next.done; book.next = book.pieces.next()) {
          if (time !== undefined && unsignedAt(book.next.value, TS_RECV) > time) break;
          due.push({ name: book.name, sizeScale: book.sizeScale, records: book.next.value.slice() });
        }
      }
      return due;
    }
    for (const records of this.#main.pieces())
      yield { ask: { type: "records" }, records, related: relatedUpTo(lastTimeOf(records)) };
    yield { ask: this.#passed, related: relatedUpTo() };
  }

  close(): void {
    for (const journal of this.#journals()) journal.close();
  }

  #journals(): Journal[] {
    return [this.#main, ...Array.from(this.#related.values(), ({ journal }) => journal)];
  }
}
