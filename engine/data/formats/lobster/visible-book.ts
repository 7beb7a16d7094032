import { ADD, ASK, BID, CANCEL, KIND_STATE_ONLY } from "../../records/record.js";
import type { RecordBuilder, RecordDraft } from "../../records/record-builder.js";

/** LOBSTER's prices are dollars × 10,000. */
export const PRICE_UNIT = 1e5;
/** The high word of a stand-in order's id. No real id reaches it. */
const STAND_IN = 0x7fff0000;

interface Level {
  /** Sizes by order id, for the orders whose adds were seen. */
  readonly orders: Map<number, number>;
  /** The size of orders placed before the file began or while the level was out of view. */
  unseen: number;
  size: number;
}

/**
 * One side of the book as the records written so far leave it. Where the orderbook file shows
 * something else, this writes state-only records that make up the difference. Each level's unseen
 * orders are one stand-in order.
 */
export class VisibleSide {
  readonly #levels: Map<number, Level> = new Map();
  readonly #side: number;
  readonly #builder: RecordBuilder;
  readonly #draft: RecordDraft;
  /** The worst price in the last row, times `direction`. Beyond it levels come and go with no message. */
  #edge: number = Infinity;
  readonly #direction: number;

  constructor(side: typeof BID | typeof ASK, builder: RecordBuilder, draft: RecordDraft) {
    this.#side = side;
    this.#builder = builder;
    this.#draft = draft;
    this.#direction = side === BID ? 1 : -1;
  }

  sizeOf(price: number, id: number): number | undefined {
    return this.#levels.get(price)?.orders.get(id);
  }

  add(price: number, id: number, size: number): void {
    const level = this.#levelAt(price);
    level.size += size - (level.orders.get(id) ?? 0);
    level.orders.set(id, size);
  }

  /** Notes a cancel of a known order. */
  reduce(price: number, id: number, size: number): void {
    const level = this.#levelAt(price);
    const held = level.orders.get(id) ?? 0;
    level.size -= Math.min(size, held);
    if (size < held) level.orders.set(id, held - size);
    else level.orders.delete(id);
    if (level.size === 0) this.#levels.delete(price);
  }

  /** Takes an unknown order's size from the level's stand-in. */
  reduceUnseen(price: number, size: number): void {
    const level = this.#levels.get(price);
    if (level && size <= level.unseen) this.#resize(price, level, level.size - size);
  }

  /** Makes this side equal to a row of the orderbook file. Returns how many changes no message explains. */
  match(row: readonly number[]): number {
    const first = this.#side === ASK ? 0 : 2;
    let unexplained = 0;
    let shown = 0;
    let worst = Infinity;
    for (let at = first; at < row.length; at += 4) {
      if (!(row[at + 1] > 0)) continue;
      shown++;
      const level = this.#levelAt(row[at]);
      worst = row[at] * this.#direction;
      if (level.size === row[at + 1]) continue;
      if (worst >= this.#edge) unexplained++;
      this.#resize(row[at], level, row[at + 1]);
    }
    this.#edge = shown * 4 < row.length ? -Infinity : worst;
    if (this.#levels.size === shown) return unexplained;

    const prices = new Set(row.filter((_, at) => at % 4 === first && row[at + 1] > 0));
    for (const [price, level] of this.#levels) {
      if (prices.has(price)) continue;
      if (price * this.#direction >= this.#edge && level.size > 0) unexplained++;
      this.#resize(price, level, 0);
    }
    return unexplained;
  }

  #levelAt(price: number): Level {
    let level = this.#levels.get(price);
    if (!level) this.#levels.set(price, (level = { orders: new Map(), unseen: 0, size: 0 }));
    return level;
  }

  #resize(price: number, level: Level, size: number): void {
    if (size < level.size - level.unseen) {
      for (const [id, held] of level.orders) this.#write(CANCEL, price, held, id);
      level.orders.clear();
      level.size = level.unseen;
    }
    const unseen = level.unseen + size - level.size;
    if (unseen < level.unseen) this.#write(CANCEL, price, level.unseen - unseen);
    else if (unseen > level.unseen) {
      if (level.unseen > 0) this.#write(CANCEL, price, level.unseen);
      this.#write(ADD, price, unseen);
    }
    level.unseen = unseen;
    level.size = size;
    if (size === 0) this.#levels.delete(price);
  }

  #write(action: number, price: number, size: number, id?: number): void {
    const draft = this.#draft;
    Object.assign(draft, { action, size, side: this.#side });
    draft.price.setNumber(price * PRICE_UNIT);
    if (id === undefined) draft.orderId.setWords(price, STAND_IN + this.#side);
    else draft.orderId.setNumber(id);
    this.#builder.write(draft, KIND_STATE_ONLY);
  }
}
