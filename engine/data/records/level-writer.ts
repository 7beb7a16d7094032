import { countAnomaly } from "./anomalies.js";
import {
  ASK,
  BID,
  CLEAR,
  F_SNAPSHOT,
  KIND_STATE_ONLY,
  NO_SIDE,
  NONE,
  SET_LEVEL,
  TRADE,
  TWO_TO_32,
} from "./record.js";
import { RecordBuilder, RecordDraft } from "./record-builder.js";
import { carry, type Reading } from "./record-source.js";
import { LEVEL_CELLS, LEVEL_SIZE, ORDER_COUNT, PRICE_HIGH, PRICE_LOW, ShownLevels } from "./shown-levels.js";
import { dayOfWords } from "./symbols.js";

/** A level's size is set and never summed, so one scale serves all: past 2⁵³ units it rounds as a double does. */
export const LEVEL_SIZE_DECIMALS = 8;
export const LEVEL_SIZE_SCALE = 1e8;

/** What `show` last wrote of one book, and on which UTC day. */
interface View {
  readonly bids: ShownLevels;
  readonly asks: ShownLevels;
  day: number;
}

/**
 * Writes the records of price-level data. Put the times, the instrument and any price in `draft`, call a
 * method, and end each exchange event with `builder.endEvent()`. Sizes are whole units of 1/sizeScale.
 */
export class LevelWriter {
  readonly builder: RecordBuilder;
  readonly draft: RecordDraft = new RecordDraft();
  /** Fill these, then call `show`. */
  readonly bids: ShownLevels = new ShownLevels(BID);
  readonly asks: ShownLevels = new ShownLevels(ASK);
  readonly #reading: Reading;
  readonly #views: Map<number, View>;

  constructor(reading: Reading, sizeScale: number = LEVEL_SIZE_SCALE) {
    this.builder = new RecordBuilder(sizeScale);
    this.#reading = reading;
    this.#views = carry(reading, "shown levels", () => new Map<number, View>());
  }

  /** The level at `draft.price` now has this size; 0 removes it. With `KIND_STATE_ONLY` the change is no flow. */
  update(side: number, size: number, count: number = 0, kind: number = 0): void {
    this.#write(SET_LEVEL, side, size, count, kind);
  }

  /** A trade at `draft.price`. The side is the aggressor's, or `NO_SIDE`. */
  trade(side: number, size: number): void {
    this.#write(TRADE, side, size);
  }

  /** Empties the book: features start again, and no target spans it. A snapshot of the whole book begins so. */
  clear(): void {
    this.#views.delete(this.#bookKey());
    this.#write(CLEAR, NO_SIDE, 0);
  }

  /** One level, at `draft.price`, of the snapshot that follows a `clear`. */
  snapshotLevel(side: number, size: number, count: number = 0): void {
    this.draft.flags |= F_SNAPSHOT;
    this.update(side, size, count);
    this.draft.flags &= ~F_SNAPSHOT;
  }

  /** A record that changes nothing. */
  pass(): void {
    this.#write(NONE, NO_SIDE, 0);
  }

  /**
   * Makes the book equal to `bids` and `asks`, for data that restates its best `depth` levels each time.
   * Features carry on. A level that only enters or leaves the view is no flow, nor is any with `KIND_STATE_ONLY`.
   */
  show(depth: number, kind: number = 0): void {
    const { tsRecv } = this.draft;
    const day = dayOfWords(tsRecv.low, tsRecv.high);
    const known = this.#views.get(this.#bookKey());
    const view = known ?? { bids: new ShownLevels(BID), asks: new ShownLevels(ASK), day };
    if (!known) this.#views.set(this.#bookKey(), view);
    // A roll may have cleared the book since this id was last seen, so each day restates every level.
    if (view.day !== day) for (const side of [view.bids, view.asks]) this.#restate(side);
    view.day = day;
    countAnomaly(this.#reading.anomalies, "incomplete_level", this.bids.unpriced + this.asks.unpriced);
    this.#showSide(view.bids, this.bids, depth, known ? kind : KIND_STATE_ONLY);
    this.#showSide(view.asks, this.asks, depth, known ? kind : KIND_STATE_ONLY);
    if (this.builder.isGroupEmpty) this.pass();
  }

  #bookKey(): number {
    return this.draft.publisher * TWO_TO_32 + (this.draft.instrument >>> 0);
  }

  #restate(levels: ShownLevels): void {
    for (let at = 0; at < levels.end; at += LEVEL_CELLS) this.#writeShown(levels, at, true, KIND_STATE_ONLY);
  }

  /** Walks both lists from the best price. What is left of one, once a full other has ended, is out of its view. */
  #showSide(before: ShownLevels, now: ShownLevels, depth: number, kind: number): void {
    const pastEnd = (levels: ShownLevels): number =>
      levels.end >= depth * LEVEL_CELLS ? KIND_STATE_ONLY : kind;
    for (let old = 0, at = 0; old < before.end || at < now.end;) {
      const lead = old === before.end ? 1 : at === now.end ? -1 : now.compare(at, before, old);
      if (lead > 0) this.#writeShown(now, at, true, old === before.end ? pastEnd(before) : kind);
      else if (lead < 0) this.#writeShown(before, old, false, at === now.end ? pastEnd(now) : kind);
      else if (
        now.cells[at + LEVEL_SIZE] !== before.cells[old + LEVEL_SIZE] ||
        now.cells[at + ORDER_COUNT] !== before.cells[old + ORDER_COUNT]
      ) {
        this.#writeShown(now, at, true, kind);
      }
      if (lead >= 0) at += LEVEL_CELLS;
      if (lead <= 0) old += LEVEL_CELLS;
    }
    before.takeFrom(now);
  }

  #writeShown({ cells, side }: ShownLevels, at: number, stays: boolean, kind: number): void {
    this.draft.price.setWords(cells[at + PRICE_LOW], cells[at + PRICE_HIGH]);
    this.update(side, stays ? cells[at + LEVEL_SIZE] : 0, stays ? cells[at + ORDER_COUNT] : 0, kind);
  }

  #write(action: number, side: number, size: number, count: number = 0, kind: number = 0): void {
    const { draft } = this;
    draft.action = action;
    draft.side = side;
    draft.size = size;
    draft.orderId.setWords(count, 0);
    this.builder.write(draft, kind);
  }
}
