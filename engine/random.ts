const TWO_TO_32 = 2 ** 32;

/** Scrambles 32 bits, so that neighbouring seeds give unrelated streams. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

function hash(text: string, lane: number): number {
  let word = scramble(Math.imul(lane, 0x9e3779b9));
  for (let i = 0; i < text.length; i++) word = scramble(word + text.charCodeAt(i)) + lane;
  return word | 0;
}

/**
 * Seeded random numbers (the sfc32 generator): the same on every machine, and of no use for secrets.
 * Each list of keys names a stream of its own, as in `new Random(seed, "day", 3)`.
 */
export class Random {
  // Typed, so that the engine never boxes a word.
  readonly #state = new Int32Array(4);

  constructor(...keys: [number | string, ...(number | string)[]]) {
    const text = JSON.stringify(keys);
    this.#state.set([hash(text, 1), hash(text, 2), hash(text, 3), 1]);
    for (let i = 0; i < 12; i++) this.next();
  }

  /** Uniform from 0 up to, but not including, 1. */
  next(): number {
    const state = this.#state;
    const b = state[1];
    const c = state[2];
    const word = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + word;
    return (word >>> 0) / TWO_TO_32;
  }

  /** A whole number from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  between(low: number, high: number): number {
    return low + this.next() * (high - low);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** Mean 0, standard deviation 1. */
  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.next());
  }

  /** Mean 1. */
  exponential(): number {
    return -Math.log(1 - this.next());
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** One of `items`, with odds in proportion to its weight. */
  weighted<T>(items: readonly T[], weightOf: (item: T, index: number) => number): T {
    const weights = items.map(weightOf);
    let left = this.next() * weights.reduce((sum, weight) => sum + weight, 0);
    return items[weights.findIndex((weight) => (left -= weight) < 0)] ?? items[items.length - 1];
  }

  /** A copy in random order. */
  shuffled<T>(items: readonly T[]): T[] {
    const copy = [...items];
    for (let i = copy.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [copy[i], copy[j]] = [copy[j], copy[i]];
    }
    return copy;
  }
}
