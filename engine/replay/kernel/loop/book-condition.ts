import { ASK_CELLS, BID_CELLS, MIRROR_SIZES } from "../../book/layout.js";
import { AUCTION, CROSSED, FROZEN, HALTED, ONE_SIDED, SOUND, WIDE_SPREAD } from "../../guest/layout.js";
import { LimitOrderBook } from "../book/book.js";
import { DAY, NEVER, SECOND } from "../host/record.js";
import { SpreadGuard } from "./spread-guard.js";

/** Says after each event whether the book's mid means anything, and if not, why. */
@unmanaged
export class BookCondition {
  guard: SpreadGuard;
  /** A book that has traded is frozen once its best quotes have stood this long with no trade. */
  frozenAfter: i64;
  /** Until this time, a sound book needs no closer look. */
  nextLook: i64;
  private spread: f64;
  private day: i64;
  private movedAt: i64;
  private bid: f64;
  private ask: f64;
  private bidSize: f64;
  private askSize: f64;

  reset(): void {
    this.guard.reset();
    this.nextLook = this.day = 0;
    this.spread = this.bid = this.ask = NaN;
  }

  /** A clear that begins a new day leaves nothing of the last, so that the day can be replayed alone. */
  afterClear(time: i64): void {
    if (time / DAY !== this.day) this.reset();
    this.day = time / DAY;
  }

  @inline of(book: LimitOrderBook, time: i64): i32 {
    const spread = book.bestAsk - book.bestBid;
    const usual = spread > 0 && !this.guard.isWide(spread, book.bestBid + 0.5 * spread) && !book.halted;
    if (!usual || time >= this.nextLook) return this.look(book, time);
    this.spread = spread;
    return SOUND;
  }

  private look(book: LimitOrderBook, time: i64): i32 {
    const spread = book.bestAsk - book.bestBid;
    this.guard.observe(this.spread, time);
    if (book.bestBid !== this.bid) this.guard.notePrice(book.bestBid);
    if (book.bestAsk !== this.ask) this.guard.notePrice(book.bestAsk);
    this.spread = book.halted ? NaN : spread;
    this.day = time / DAY;
    const frozen = this.isFrozen(book, time);
    this.nextLook = frozen || isNaN(spread) ? 0 : (time / SECOND + 1) * SECOND;
    if (book.halted) return HALTED;
    if (isNaN(spread)) return ONE_SIDED;
    if (spread <= 0) return book.repairs.inAuction ? AUCTION : CROSSED;
    if (this.guard.isWide(spread, book.bestBid + 0.5 * spread)) return WIDE_SPREAD;
    return frozen ? FROZEN : SOUND;
  }

  private isFrozen(book: LimitOrderBook, time: i64): bool {
    const bidSize = load<f64>(book.mirror, (MIRROR_SIZES + BID_CELLS) * sizeof<f64>());
    const askSize = load<f64>(book.mirror, (MIRROR_SIZES + ASK_CELLS) * sizeof<f64>());
    const samePrices = book.bestBid === this.bid && book.bestAsk === this.ask;
    if (!samePrices || bidSize !== this.bidSize || askSize !== this.askSize) this.movedAt = time;
    this.bid = book.bestBid;
    this.ask = book.bestAsk;
    this.bidSize = bidSize;
    this.askSize = askSize;
    const tradedAt = book.repairs.tradedAt;
    return (
      tradedAt !== 0 && this.frozenAfter !== NEVER && time - max(this.movedAt, tradedAt) > this.frozenAfter
    );
  }
}
