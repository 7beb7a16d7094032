import { Int64 } from "./int64.js";
import {
  ASK,
  BID,
  CLEAR,
  F_LAST,
  F_MBP,
  F_TOB,
  KIND_FLOW_ONLY,
  NONE,
  SET_LEVEL,
  TWO_TO_32,
  UNDEFINED_PRICE_HIGH,
} from "./record.js";
import type { RecordBuilder, RecordDraft } from "./record-builder.js";
import { dayOfWords } from "./symbols.js";

/** A level is four words: the price's low and high, the size and the order count. */
const LEVEL_WORDS = 4;
const MAX_LEVELS = 10;

/** The best levels of one side, as one input record shows them. */
export class ShownLevels {
  readonly words: Int32Array = new Int32Array(MAX_LEVELS * LEVEL_WORDS);
  end: number = 0;

  /** Levels with no price or no size are left out. */
  push(priceLow: number, priceHigh: number, size: number, count: number): void {
    if (priceHigh === UNDEFINED_PRICE_HIGH || size === 0 || (size | 0) === -1) return;
    const { words, end } = this;
    words[end] = priceLow;
    words[end + 1] = priceHigh;
    words[end + 2] = size;
    words[end + 3] = count;
    this.end += LEVEL_WORDS;
  }

  /** The offset of the level whose price is the one at `at` in `other`, or -1. */
  find(other: ShownLevels, at: number): number {
    for (let own = 0; own < this.end; own += LEVEL_WORDS) {
      if (this.words[own] === other.words[at] && this.words[own + 1] === other.words[at + 1]) return own;
    }
    return -1;
  }
}

/**
 * Turns records that carry whole levels (MBP-1, MBP-10, TBBO) into the order flow that they report
 * and a `SET_LEVEL` for each level that changed. Fill `bids` and `asks`, then call `write`.
 */
export class LevelWriter {
  readonly bids: ShownLevels = new ShownLevels();
  readonly asks: ShownLevels = new ShownLevels();
  readonly #builder: RecordBuilder;
  readonly #shown: Map<number, { bids: ShownLevels; asks: ShownLevels; day: number }> = new Map();
  readonly #price: Int64 = new Int64();

  constructor(builder: RecordBuilder) {
    this.#builder = builder;
  }

  /** `tradesOnly` is for TBBO, whose levels come before the trade and whose records each stand alone. */
  write(draft: RecordDraft, tradesOnly: boolean): void {
    const day = dayOfWords(draft.tsRecv.low, draft.tsRecv.high);
    const key = draft.publisher * TWO_TO_32 + (draft.instrument >>> 0);
    let shown = this.#shown.get(key);
    if (!shown) this.#shown.set(key, (shown = { bids: new ShownLevels(), asks: new ShownLevels(), day }));
    // A roll may have cleared the book since this id was last seen, so each day restates every level.
    const restate = shown.day !== day || draft.action === CLEAR;
    shown.day = day;

    const { action, side, size } = draft;
    this.#price.copy(draft.price);
    draft.flags = (draft.flags & ~(F_TOB | F_MBP)) | (tradesOnly ? F_LAST : 0);
    if (!tradesOnly) this.#writeFlow(draft);
    this.#writeChanges(draft, BID, shown.bids, this.bids, restate);
    this.#writeChanges(draft, ASK, shown.asks, this.asks, restate);
    if (tradesOnly) {
      Object.assign(draft, { action, side, size }).price.copy(this.#price);
      this.#writeFlow(draft);
    }
    this.#builder.endGroup();
  }

  #writeFlow(draft: RecordDraft): void {
    draft.orderId.setWords(0, 0);
    this.#builder.write(draft, draft.action === CLEAR || draft.action === NONE ? 0 : KIND_FLOW_ONLY);
  }

  #writeChanges(
    draft: RecordDraft,
    side: number,
    before: ShownLevels,
    now: ShownLevels,
    restate: boolean,
  ): void {
    draft.action = SET_LEVEL;
    draft.side = side;
    for (let at = 0; at < before.end; at += LEVEL_WORDS) {
      if (now.find(before, at) < 0) this.#writeLevel(draft, before.words, at, 0);
    }
    for (let at = 0; at < now.end; at += LEVEL_WORDS) {
      const old = restate ? -1 : before.find(now, at);
      const same =
        old >= 0 &&
        before.words[old + 2] === now.words[at + 2] &&
        before.words[old + 3] === now.words[at + 3];
      if (!same) this.#writeLevel(draft, now.words, at, now.words[at + 2] >>> 0);
    }
    before.words.set(now.words);
    before.end = now.end;
    now.end = 0;
  }

  #writeLevel(draft: RecordDraft, words: Int32Array, at: number, size: number): void {
    draft.price.setWords(words[at], words[at + 1]);
    draft.size = size;
    draft.orderId.setWords(size === 0 ? 0 : words[at + 3], 0);
    this.#builder.write(draft);
  }
}
