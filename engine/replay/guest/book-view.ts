import {
  ASK_CELLS,
  ASK_LEVELS,
  BID_CELLS,
  BID_LEVELS,
  MIRROR_COUNTS,
  MIRROR_SIZES,
  MIRRORED,
} from "../book/layout.js";
import type { OrderBook } from "../book/order-book.js";
import type { Book } from "../../feature/core/market.js";

/**
 * The book as features see it: functions over a closure, with no property that leads inside. Each
 * is written out, and not made by a shared factory, so that the compiler can fold it to one load.
 * `whole` gives the book itself, for what the mirror lacks.
 */
export function createBookView(mirror: Float64Array, whole: () => OrderBook, clock: Float64Array): Book {
  /** Written out, since the compiler unrolls no loop. For a constant `levels` only the sum is left. */
  const mirroredDepth = (best: number, levels: number): number => {
    let total = levels >= 1 ? mirror[best] : 0;
    if (levels < 2) return total;
    total += mirror[best + 1];
    if (levels < 3) return total;
    total += mirror[best + 2];
    if (levels < 4) return total;
    total += mirror[best + 3];
    if (levels < 5) return total;
    total += mirror[best + 4];
    if (levels < 6) return total;
    total += mirror[best + 5];
    if (levels < 7) return total;
    total += mirror[best + 6];
    if (levels < 8) return total;
    total += mirror[best + 7];
    if (levels < 9) return total;
    total += mirror[best + 8];
    return levels < 10 ? total : total + mirror[best + 9];
  };

  class BookView implements Book {
    get time(): number {
      return clock[0];
    }
    get mid(): number {
      return (mirror[BID_CELLS] + mirror[ASK_CELLS]) / 2;
    }
    get spread(): number {
      return mirror[ASK_CELLS] - mirror[BID_CELLS];
    }
    get bidLevels(): number {
      return mirror[BID_LEVELS];
    }
    get askLevels(): number {
      return mirror[ASK_LEVELS];
    }
    bidPrice(level: number): number {
      return level >= 0 && level < MIRRORED
        ? mirror[BID_CELLS + (level | 0)]
        : whole().bids.price(Number(level));
    }
    askPrice(level: number): number {
      return level >= 0 && level < MIRRORED
        ? mirror[ASK_CELLS + (level | 0)]
        : whole().asks.price(Number(level));
    }
    bidSize(level: number): number {
      return level >= 0 && level < MIRRORED
        ? mirror[MIRROR_SIZES + BID_CELLS + (level | 0)]
        : whole().bids.size(Number(level));
    }
    askSize(level: number): number {
      return level >= 0 && level < MIRRORED
        ? mirror[MIRROR_SIZES + ASK_CELLS + (level | 0)]
        : whole().asks.size(Number(level));
    }
    bidCount(level: number): number {
      return level >= 0 && level < MIRRORED
        ? mirror[MIRROR_COUNTS + BID_CELLS + (level | 0)]
        : whole().bids.count(Number(level));
    }
    askCount(level: number): number {
      return level >= 0 && level < MIRRORED
        ? mirror[MIRROR_COUNTS + ASK_CELLS + (level | 0)]
        : whole().asks.count(Number(level));
    }
    bidDepth(levels: number): number {
      return levels >= 0 && levels <= MIRRORED
        ? mirroredDepth(MIRROR_SIZES + BID_CELLS, levels)
        : whole().bids.depth(Number(levels));
    }
    askDepth(levels: number): number {
      return levels >= 0 && levels <= MIRRORED
        ? mirroredDepth(MIRROR_SIZES + ASK_CELLS, levels)
        : whole().asks.depth(Number(levels));
    }
    // `Number` settles an argument before the walk starts, so no feature code runs in the middle of one.
    bidOrderSize(level: number, position: number): number {
      return whole().bids.orderSize(Number(level), Number(position));
    }
    askOrderSize(level: number, position: number): number {
      return whole().asks.orderSize(Number(level), Number(position));
    }
    bidOrderAge(level: number, position: number): number {
      return clock[0] - whole().bids.orderJoinedAt(Number(level), Number(position));
    }
    askOrderAge(level: number, position: number): number {
      return clock[0] - whole().asks.orderJoinedAt(Number(level), Number(position));
    }
  }
  return new BookView();
}
