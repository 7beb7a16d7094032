import { LRUCache } from "lru-cache";

/** Remembers the latest few results of slow work, and shares work that is under way. A failure is forgotten. */
export class Memo<Value> {
  readonly #results: LRUCache<string, Promise<Value>>;

  constructor(capacity: number) {
    this.#results = new LRUCache({ max: capacity });
  }

  get(identity: unknown, work: () => Promise<Value>): Promise<Value> {
    const key = JSON.stringify(identity);
    const result = this.#results.get(key) ?? work();
    this.#results.set(key, result);
    result.catch(() => this.#results.peek(key) === result && this.#results.delete(key));
    return result;
  }
}
