/** A crowded timeline keeps every distinct time up to this many, and beyond it one entry per slot. */
const EXACT_ENTRIES = 1024;

/**
 * A queue of entries in time order, in a ring that doubles until it fits. Entries are numbered for
 * good, from `head` up to but not including `tail`. Each is `width` numbers, the first its time.
 */
export class Timeline {
  data: Float64Array;
  head = 0;
  tail = 0;
  readonly #width: number;
  #mask = 15;
  /** Only speeds up `firstAfter`, whose answer does not depend on it. */
  #hint = 0;

  constructor(width: number) {
    this.#width = width;
    this.data = new Float64Array((this.#mask + 1) * width);
  }

  get isCrowded(): boolean {
    return this.tail - this.head >= EXACT_ENTRIES;
  }

  offset(entry: number): number {
    return Math.imul(entry & this.#mask, this.#width);
  }

  /** Returns the new entry's offset. It may replace `data`. */
  push(time: number): number {
    if (this.tail - this.head > this.#mask) this.#grow();
    const at = this.offset(this.tail++);
    this.data[at] = time;
    return at;
  }

  /** The first entry later than `edge`, or `tail`. */
  firstAfter(edge: number): number {
    const { data, head, tail } = this;
    let entry = this.#hint > head ? this.#hint : head;
    while (entry > head && data[this.offset(entry - 1)] > edge) entry--;
    while (entry < tail && data[this.offset(entry)] <= edge) entry++;
    this.#hint = entry;
    return entry;
  }

  /** Whether a value at `time` should go into the newest entry, which is what bounds the memory. */
  sharesNewest(time: number, slotsPerSecond: number): boolean {
    if (this.tail === this.head) return false;
    const newest = this.data[this.offset(this.tail - 1)];
    if (time === newest) return true;
    return this.isCrowded && Math.ceil(time * slotsPerSecond) === Math.ceil(newest * slotsPerSecond);
  }

  #grow(): void {
    // With two copies end to end, every entry is where the wider mask looks for it.
    const doubled = new Float64Array(this.data.length * 2);
    doubled.set(this.data);
    doubled.set(this.data, this.data.length);
    this.data = doubled;
    this.#mask = this.#mask * 2 + 1;
  }
}

/** Cuts a span into 1,024 to 2,048 slots. A power of two, so that whole seconds are slot edges. */
export function slotsPerSecond(spanS: number): number {
  return 2 ** Math.ceil(Math.log2(EXACT_ENTRIES / spanS));
}
