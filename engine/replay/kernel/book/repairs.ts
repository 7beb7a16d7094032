import { ASK, BID, F_LAST } from "../../../data/records/record.js";
import { DAY, inCurrency, isBidOrAsk, isDefined, MarketRecord, NEVER, SECOND } from "../host/record.js";
import { FeedHabits } from "./feed-habits.js";
import { MendedOrders } from "./mended-orders.js";

/** After a silence this long the market is taken to have closed, and what follows may be its pre-open. */
const CLOSED: i64 = 600 * SECOND;
const LONGEST_PRE_OPEN: i64 = 7200 * SECOND;
/** A cross that matching resolves is over within this. */
const BRIEF: i64 = 5 * SECOND;
/** How long a cross must stand with no trade, in a feed that reports trades. */
const UNPROVEN_WAIT: i64 = 60 * SECOND;
/** Deletes are lost one at a time. More orders than this in a cross with no trade are an auction's. */
const FEW_ORDERS = 3;
/** So are two such crosses within this time and this many orders. */
const RECURRENCE: i64 = 120 * SECOND;
const RECURRENCE_ORDERS: u64 = 50;
/** Trades with no aggressor prove a cross false only when they keep coming. */
const MANY_PRINTS = 5;
const HALF_UNIT: f64 = 0.5e-9;

/**
 * Finds orders that the market has passed through, from the past alone. Two things raise a suspicion
 * of the orders at a price or better: a trade beyond them, and a newer order that crosses them. It is
 * acted on if it outlasts the feed's own delays. A cross is an auction's, and is left alone, after a
 * halt or a silence, or when it grows from both sides with no trade. Times are UTC nanoseconds.
 */
@unmanaged
export class Repairs {
  book: MendedOrders;
  feed: FeedHabits;
  /** When `mend` is next to be called. */
  due: i64;
  /** From this time on, `watch` must see the next record. */
  nextWatch: i64;
  /** `afterEvent` must be called though the book is not crossed. */
  alert: bool;
  tradedAt: i64;

  private watchedAt: i64;
  private clearedOn: i64;
  private wasValid: bool;
  /** While this has not passed, and nothing has traded, the market is not open. */
  private preOpenUntil: i64;
  private auction: bool;
  private crossedAt: i64;
  private matchedAt: i64;
  /** The first match during the present cross. */
  private matchedInCrossAt: i64;

  /** An auction's own trade during the present cross. */
  private uncrossedAt: i64;

  /** Trades with no aggressor during the present cross, and the first one's time. */
  private printsInCross: i32;
  private printedAt: i64;

  // The last repair that no trade proved.
  private guessedAt: i64;
  private guessedPriority: u64;

  // The suspicion: the orders of `side`, at `price` or better, that joined before `priority`.
  private side: u32;
  private price: f64;
  private priority: u64;
  private ofCross: bool;
  private proven: bool;

  reset(): void {
    this.feed.reset();
    this.tradedAt = this.matchedAt = this.watchedAt = this.preOpenUntil = 0;
    this.clearedOn = 0;
    this.forgetBook();
  }

  /** A day's first clear leaves nothing of the days before, so that the day can be replayed alone. */
  afterClear(time: i64): void {
    if (time / DAY !== this.clearedOn) this.reset();
    else this.forgetBook();
    this.clearedOn = time / DAY;
  }

  private forgetBook(): void {
    this.wasValid = this.auction = false;
    this.crossedAt = this.guessedAt = this.nextWatch = 0;
    this.acquit();
  }

  get inAuction(): bool {
    return this.auction || this.preOpenUntil !== 0;
  }

  expectAuction(time: i64): void {
    this.preOpenUntil = time + LONGEST_PRE_OPEN;
    this.acquit();
  }

  /** Called before a record, about once a second. */
  watch(time: i64, settled: bool): void {
    const book = this.book;
    if (this.due < time && settled) this.mend();
    if (this.watchedAt !== 0 && time - this.watchedAt > CLOSED) this.expectAuction(time);
    else if (time > this.preOpenUntil && this.crossedAt === 0) this.preOpenUntil = 0;
    this.watchedAt = time;
    if (settled && book.bestBid < book.bestAsk) this.wasValid = true;
    this.nextWatch = this.wasValid ? min(time + SECOND, this.due) : 0;
  }

  onTrade(record: MarketRecord): void {
    const time = (this.tradedAt = record.tsRecv);
    if (this.crossedAt === 0) this.preOpenUntil = 0;
    // A trade with no aggressor may be an auction's, or made off the book.
    if (!isBidOrAsk(record.side) || !isDefined(record.price)) {
      if (this.crossedAt === 0) return;
      if ((record.flags & F_LAST) === 0) this.uncrossedAt = time;
      if (this.printsInCross++ === 0) this.printedAt = time;
      return;
    }
    this.matchedAt = time;
    if ((record.flags & F_LAST) === 0) this.feed.atomic = true;
    if (this.crossedAt !== 0) {
      if (this.matchedInCrossAt === 0) this.matchedInCrossAt = time;
      return;
    }
    const side = ASK + BID - record.side;
    const direction: f64 = side === BID ? 1 : -1;
    const beyond = inCurrency(record.price) + direction * HALF_UNIT;
    if (this.side !== 0 || !(this.book.bestOf(side) * direction > beyond * direction) || !this.mayMend)
      return;
    if (!this.feed.matchesInPriceOrder) return;
    // One stray print must not empty a side: it has to land among resting orders, and pass only a few.
    const ladder = this.book.ladderOf(side);
    const levels = this.book.levelsThrough(side, beyond);
    let passed = 0;
    for (let rank = 0; rank < levels && passed <= FEW_ORDERS; rank++) passed += ladder.at(rank).count;
    if (levels === ladder.length || passed > FEW_ORDERS) return;
    this.suspect(side, beyond, this.book.joins, false);
    this.proven = true;
    this.schedule(time + this.feed.patience);
  }

  afterEvent(time: i64): void {
    const book = this.book;
    if (book.bestBid >= book.bestAsk) this.whileCrossed(time);
    else {
      if (this.crossedAt !== 0) this.endCross(time);
      if (this.side !== 0 && (this.ofCross || !this.suspectsRemain)) this.acquit();
    }
    if (this.due <= time) this.mend();
    this.alert = this.side !== 0 || this.crossedAt !== 0;
  }

  /** Acts on the suspicion, which is due. */
  mend(): void {
    const book = this.book;
    const time = this.due;
    if (this.proven || this.mayGuess(time)) {
      book.dropThrough(this.side, this.price, this.priority, time);
      this.feed.afterRepair();
    }
    if (!(book.bestBid >= book.bestAsk) && this.crossedAt !== 0) {
      this.crossedAt = this.preOpenUntil = 0;
      this.auction = false;
    }
    this.acquit();
  }

  private get mayMend(): bool {
    const book = this.book;
    return !book.strict && !book.sawLevels && !book.vouched && !book.halted;
  }

  private get suspectsRemain(): bool {
    const front = this.book.levelsThrough(this.side, this.price) > 0 ? this.book.frontOf(this.side) : null;
    return front !== null && front.priority < this.priority;
  }

  private whileCrossed(time: i64): void {
    if (this.crossedAt === 0) {
      this.crossedAt = time;
      this.matchedInCrossAt = this.uncrossedAt = this.printsInCross = 0;
      if (!this.wasValid) this.expectAuction(time);
    }
    // An uncrossing is trades too, so in an auction only trading that goes on is proof.
    const opened = this.uncrossedAt !== 0 && this.matchedAt > this.uncrossedAt;
    const prints = this.printsInCross >= MANY_PRINTS && this.tradedAt - this.printedAt >= UNPROVEN_WAIT;
    if (
      opened ||
      prints ||
      (this.matchedInCrossAt !== 0 && this.matchedAt - this.matchedInCrossAt >= SECOND)
    ) {
      this.auction = false;
      this.preOpenUntil = 0;
    }
    if (this.inAuction || !this.mayMend) return;

    const book = this.book;
    if (!this.ofCross) {
      const bid = book.frontOf(BID);
      const ask = book.frontOf(ASK);
      if (!bid || !ask) return;
      const side = bid.priority < ask.priority ? BID : ASK;
      this.suspect(side, book.bestOf(ASK + BID - side), max(bid.priority, ask.priority), true);
      this.proven = false;
      this.schedule(time + (this.matchedAt !== 0 ? UNPROVEN_WAIT : 2 * this.feed.patience));
    }
    // Only what has been crossed all along is suspect.
    this.price = this.side === BID ? max(this.price, book.bestAsk) : min(this.price, book.bestBid);
    if (prints && !this.proven) {
      this.proven = true;
      this.schedule(time + this.feed.patience);
    }
    if (this.proven || this.matchedAt === 0 || this.crossedAt - this.matchedAt > SECOND) return;
    const certain = this.feed.allowsPromptRepair;
    const prompt =
      certain && (opened || (time - this.crossedAt <= BRIEF && this.countSuspects() <= FEW_ORDERS));
    // A closing auction may begin just after a trade.
    if (!prompt && this.matchedInCrossAt === 0) return;
    this.proven = true;
    this.schedule(prompt ? time : time + this.feed.patience);
  }

  private endCross(time: i64): void {
    const brief = time - this.crossedAt <= BRIEF;
    if (brief && !this.inAuction) this.feed.briefCrosses++;
    if (this.tradedAt >= this.crossedAt || (brief && this.feed.showsOrdersBeforeTheyMatch))
      this.preOpenUntil = 0;
    this.auction = false;
    this.crossedAt = 0;
  }

  /** Whether a cross with no trade in it is a lost delete. If not, it is an auction from here on. */
  private mayGuess(time: i64): bool {
    const book = this.book;
    const suspects = this.countSuspects();
    if (this.feed.showsOrdersBeforeTheyMatch && this.matchedAt === 0) return true;
    const recurs =
      this.guessedAt > this.matchedAt &&
      time - this.guessedAt < RECURRENCE &&
      book.joins - this.guessedPriority < RECURRENCE_ORDERS;
    if (recurs) book.restoreSince(this.guessedAt);
    this.auction = recurs || suspects > FEW_ORDERS;
    if (this.auction) return false;
    this.guessedAt = time;
    this.guessedPriority = book.joins;
    return true;
  }

  /** Counts no further than a few. An order that joined them since the cross began counts as many. */
  private countSuspects(): i32 {
    const book = this.book;
    const levels = book.levelsThrough(this.side, book.bestOf(ASK + BID - this.side));
    let count = 0;
    for (let rank = 0; rank < levels && count <= FEW_ORDERS; rank++) {
      const level = book.ladderOf(this.side).at(rank);
      const back = level.back;
      count += back && back.priority < this.priority ? level.count : FEW_ORDERS + 1;
    }
    return count;
  }

  private suspect(side: u32, price: f64, priority: u64, ofCross: bool): void {
    this.side = side;
    this.price = price;
    this.priority = priority;
    this.ofCross = ofCross;
    this.alert = true;
  }

  private schedule(time: i64): void {
    this.due = time;
    this.nextWatch = min(this.nextWatch, time);
  }

  private acquit(): void {
    this.side = 0;
    this.ofCross = false;
    this.due = NEVER;
  }
}
