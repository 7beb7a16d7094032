import { F_BAD_TS_RECV, F_SNAPSHOT } from "../data/records/record.js";
import { Random } from "../random.js";
import { Exchange } from "./exchange.js";
import { openingOf } from "./instrument.js";
import type { SynthLadder } from "./ladder.js";
import { News, PACE_DEVIATION, type Tie } from "./news.js";
import { type Signal, type SignalKind, SIGNALS } from "./signals.js";
import { Tape } from "./tape.js";
import { DEPTH, Mood, Traders } from "./traders.js";

export interface DayPlan {
  readonly seed: number | string;
  readonly day: number;
  readonly eventRate: number;
  /** A `gain` is the mean direction of a move, from -1 to 1, for each unit of its signal. */
  readonly planted: readonly { readonly kind: SignalKind; readonly gain: number }[];
  /** Set for one book of a correlated market, whose mid moves only on the news. */
  readonly tie?: Tie;
}

const OPENING_TICKS = 20_000;
/** This share of events follow the one before a hundred times sooner than usual. */
const BURST_SHARE = 0.3;
/** The chance that a move widens the spread, by the spread in ticks. */
const WIDENING = [NaN, 1, 0.1, 0];
/** How much more often the mid moves, by the spread in ticks: a wide one soon closes. */
const RESTLESSNESS = [NaN, 0.6, 2.5, 5];

/** The share of events that move the mid. Moves grow with the root of the event rate, so that a busy market has long queues. */
const moveShareAt = (eventRate: number): number => 0.35 / Math.sqrt(eventRate);

/**
 * One day of a generated market. The mid changes only in `moveMid`, by half a tick, in a direction that
 * a coin decides at that moment. Without a signal the coin is fair, so the mid is a martingale whatever
 * the book and the flow have done. A planted signal biases the coin and touches nothing else.
 */
export class MarketDay {
  readonly tape: Tape;
  readonly exchange: Exchange;
  readonly signals: readonly Signal[];
  /** The sum of the expected moves so far, in ticks: the mid's path without the coin's noise. */
  expectedMove = 0;
  readonly #plan: DayPlan;
  readonly #random: Random;
  readonly #traders: Traders;
  readonly #pace: Mood;
  readonly #news?: News;
  #nextEvent = 0;
  #nextSecond = 1;

  constructor(plan: DayPlan) {
    this.#plan = plan;
    this.#random = new Random(plan.seed, plan.tie ? `book ${plan.tie.book}` : "market", plan.day);
    this.#news =
      plan.tie && new News(plan.seed, plan.day, moveShareAt(plan.eventRate) * plan.eventRate, plan.tie);
    this.tape = new Tape(openingOf(plan.day));
    this.exchange = new Exchange(this.tape, OPENING_TICKS + Math.round(40 * this.#random.normal()));
    this.#traders = new Traders(this.exchange, this.#random, plan.eventRate);
    this.#pace = new Mood(this.#random, 90, PACE_DEVIATION);
    this.#writeSnapshot();
    this.signals = plan.planted.map(({ kind }) => SIGNALS[kind].create(this.exchange));
    this.exchange.listeners = this.signals;
    this.#scheduleEvent();
  }

  /** Puts every event before `time`, in seconds since the open, on the tape. */
  runUntil(time: number): void {
    const exchange = this.exchange;
    const news = this.#news;
    const moveShare = moveShareAt(this.#plan.eventRate);
    for (let next; (next = Math.min(this.#nextEvent, news?.next ?? Infinity)) < time;) {
      const isNews = next < this.#nextEvent;
      exchange.time = next;
      for (; this.#nextSecond <= exchange.time; this.#nextSecond++) {
        this.#pace.step();
        this.#traders.stepMoods();
      }
      if (news ? isNews : this.#random.chance(moveShare * RESTLESSNESS[exchange.spread])) this.#moveMid();
      else this.#traders.act();
      this.tape.endEvent();
      this.#keepDepth(exchange.bids);
      this.#keepDepth(exchange.asks);
      if (!isNews) this.#scheduleEvent();
    }
  }

  /** The mean direction of the mid's next move, from -1 to 1: the sum of the planted signals. */
  driftAt(time: number): number {
    const total = this.#plan.planted.reduce((sum, { gain }, i) => sum + gain * this.signals[i].at(time), 0);
    return Math.max(-1, Math.min(1, total));
  }

  #writeSnapshot(): void {
    this.tape.flags = F_SNAPSHOT | F_BAD_TS_RECV;
    this.tape.writeClear(0);
    this.#traders.populate(this.exchange.bids);
    this.#traders.populate(this.exchange.asks);
    this.tape.endEvent();
    this.tape.flags = 0;
  }

  #scheduleEvent(): void {
    const rate = this.#plan.eventRate * Math.exp(this.#pace.value - PACE_DEVIATION ** 2 / 2);
    const meanGap = this.#random.chance(BURST_SHARE) ? 0.01 : (1 - 0.01 * BURST_SHARE) / (1 - BURST_SHARE);
    this.#nextEvent += (meanGap * this.#random.exponential()) / rate;
  }

  #moveMid(): void {
    const exchange = this.exchange;
    const random = this.#random;
    const widens = random.chance(WIDENING[exchange.spread]);
    const bias = this.driftAt(exchange.time);
    const direction = (this.#news?.take(random) ?? random.next()) < (1 + bias) / 2 ? 1 : -1;
    this.expectedMove += bias / 2;

    if (!widens) exchange.add(exchange.side(direction), -1, this.#traders.drawSize());
    else if (random.chance(0.6)) exchange.trade(exchange.side(-direction), Infinity, false);
    else for (const order of [...exchange.side(-direction).queues[0]]) exchange.cancel(order);
  }

  /** Opens or closes the deepest level after the best has moved. */
  #keepDepth(side: SynthLadder): void {
    const levels = side.queues.length;
    if (levels < DEPTH.least) this.exchange.add(side, levels, this.#traders.drawSize());
    else if (levels > DEPTH.most)
      for (const order of [...side.queues[levels - 1]]) this.exchange.cancel(order);
    else return;
    this.tape.endEvent();
  }
}
