/** Remembers a value for each of the latest keys: at least `capacity` of them, and at most twice as many. */
export class RecentKeys<Key, Value> {
  readonly #capacity: number;
  #newer: Map<Key, Value> = new Map();
  #older: Map<Key, Value> = new Map();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(key: Key): Value | undefined {
    return this.#newer.get(key) ?? this.#older.get(key);
  }

  set(key: Key, value: Value): void {
    if (this.#newer.set(key, value).size < this.#capacity) return;
    this.#older = this.#newer;
    this.#newer = new Map();
  }

  delete(key: Key): void {
    this.#newer.delete(key);
    this.#older.delete(key);
  }
}
