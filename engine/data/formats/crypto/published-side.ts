import type { LevelWriter } from "../../records/level-writer.js";
import { BID, KIND_STATE_ONLY } from "../../records/record.js";

/** A price in units of 1e-9, and a size in units of 1/sizeScale. */
export type PriceLevel = readonly [price: number, size: number];

export interface Levels {
  readonly bids: readonly PriceLevel[];
  readonly asks: readonly PriceLevel[];
}

/**
 * One side as an exchange has published it: its depth stream, overlaid by quotes that are newer.
 * Each method writes what changes in the two together. A rank is a price, negated for asks, so that more is better.
 */
export class PublishedSide {
  readonly #side: number;
  readonly #sign: number;
  readonly #sizes: Map<number, number> = new Map();
  /** Those of `#sizes`, the best last, where most changes fall. */
  readonly #ranks: number[] = [];
  /** What quotes have shown since the depth stream's latest update, with their update ids. */
  readonly #quoted: Map<number, { size: number; id: number }> = new Map();
  #bestQuote = { rank: Infinity, id: -Infinity };

  constructor(side: number) {
    this.#side = side;
    this.#sign = side === BID ? 1 : -1;
  }

  get isEmpty(): boolean {
    return this.#ranks.length === 0;
  }

  /** Whether every one of these levels lies deeper than all that are known. */
  endsAbove(levels: readonly PriceLevel[]): boolean {
    return this.isEmpty || levels.every(([price]) => price * this.#sign < this.#ranks[0]);
  }

  /** Replaces the side, and writes nothing. */
  load(levels: readonly PriceLevel[]): void {
    this.#sizes.clear();
    this.#ranks.length = 0;
    for (const [price, size] of levels) if (size > 0) this.#sizes.set(price * this.#sign, size);
    for (const rank of Float64Array.from(this.#sizes.keys()).sort()) this.#ranks.push(rank);
  }

  /** Writes the depth stream's levels as a snapshot, the best first, and forgets the quotes. */
  writeSnapshot(writer: LevelWriter): void {
    this.#quoted.clear();
    this.#bestQuote = { rank: Infinity, id: -Infinity };
    for (const rank of this.#ranks.toReversed()) {
      writer.draft.price.setNumber(rank * this.#sign);
      writer.snapshotLevel(this.#side, this.#sizes.get(rank) ?? 0);
    }
  }

  /** Sets levels as of an update id. With no writer, it writes nothing. */
  update(levels: readonly PriceLevel[], id: number, writer?: LevelWriter, kind: number = 0): void {
    for (const [price, size] of levels) this.#set(price * this.#sign, size, id, writer, kind);
    this.#dropQuotesUpTo(id, writer);
  }

  /** Makes the side equal to these levels. One that only enters or leaves their range is no flow. */
  restate(levels: readonly PriceLevel[], id: number, writer: LevelWriter, kind: number = 0): void {
    const sizes = new Map(levels.map(([price, size]) => [price * this.#sign, size]));
    const deepest = levels.reduce((least, [price]) => Math.min(least, price * this.#sign), Infinity);
    const inBoth = Math.max(deepest, this.#ranks.at(0) ?? Infinity);
    for (const rank of [...new Set([...this.#ranks, ...sizes.keys()])].sort((a, b) => b - a))
      this.#set(rank, sizes.get(rank) ?? 0, id, writer, rank < inBoth ? KIND_STATE_ONLY : kind);
    this.#dropQuotesUpTo(id, writer);
  }

  /** The best level as of an update id that the depth stream has not reached. A size of 0 empties the side. */
  quote([price, size]: PriceLevel, id: number, writer: LevelWriter): void {
    const best = size > 0 ? price * this.#sign : -Infinity;
    this.#bestQuote = { rank: best, id };
    for (const rank of this.#quoted.keys()) if (rank > best) this.#overlay(rank, 0, id, writer);
    for (let at = this.#ranks.length - 1; at >= 0 && this.#ranks[at] > best; at--)
      this.#overlay(this.#ranks[at], 0, id, writer);
    if (size > 0) this.#overlay(best, size, id, writer);
  }

  #overlay(rank: number, size: number, id: number, writer: LevelWriter): void {
    const shown = this.#quoted.get(rank)?.size ?? this.#sizes.get(rank) ?? 0;
    this.#quoted.set(rank, { size, id });
    if (size !== shown) this.#write(rank, size, writer);
  }

  #set(rank: number, size: number, id: number, writer: LevelWriter | undefined, kind: number): void {
    const before = this.#sizes.get(rank) ?? 0;
    if (size === before) return;
    if (size === 0) this.#sizes.delete(rank);
    else this.#sizes.set(rank, size);
    if (size === 0) this.#ranks.splice(this.#placeOf(rank), 1);
    else if (before === 0) this.#ranks.splice(this.#placeOf(rank), 0, rank);

    if (this.#quoted.has(rank)) return;
    // A newer quote has shown that this level is gone again.
    const quote = this.#bestQuote;
    if (quote.id > id && rank > quote.rank) this.#quoted.set(rank, { size: 0, id: quote.id });
    else if (writer) this.#write(rank, size, writer, kind);
  }

  #dropQuotesUpTo(id: number, writer?: LevelWriter): void {
    for (const [rank, quoted] of this.#quoted) {
      if (quoted.id > id) continue;
      this.#quoted.delete(rank);
      const size = this.#sizes.get(rank) ?? 0;
      if (writer && size !== quoted.size) this.#write(rank, size, writer);
    }
  }

  #placeOf(rank: number): number {
    let [low, high] = [0, this.#ranks.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#ranks[middle] < rank) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #write(rank: number, size: number, writer: LevelWriter, kind: number = 0): void {
    writer.draft.price.setNumber(rank * this.#sign);
    writer.update(this.#side, size, 0, kind);
  }
}
