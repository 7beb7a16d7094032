import type { BookStream } from "../../engine/data/records/book-stream.js";
import type { RecordChunk } from "../../engine/data/records/record.js";
import type { RowBatch } from "../../engine/rows/row-batch.js";
import { NS_PER_SECOND } from "../../engine/time/timestamp.js";
import type { Period } from "../statistics/row-chunks.js";
import type { Halt } from "./orders/kill-switch.js";
import { amountOf } from "./orders/money.js";
import type { FillRow } from "./results/fills-file.js";
import { type TradingOutcome, outcomeOf } from "./results/outcome.js";
import { Recorder, type RecordingPlan } from "./results/recorder.js";
import type { Recording } from "./results/recording.js";
import { type VoteCombiner, createVoteCombiner, type VotingRule } from "./strategy/vote-combiner.js";
import { createScorer, type Scorer, type Scoring } from "./strategy/scores.js";
import { type Thresholds, voteOf } from "./strategy/thresholds.js";
import { type TraderState, type Terms, Trader } from "./strategy/trader.js";
import { Market } from "./venue/market.js";

/** By default the `sharpe` rule remembers this many holding times. */
const HALF_LIFE_HOLDS = 60;

/** One way to trade. Variants share a replay, and know nothing of each other. */
export interface Variant {
  readonly terms: Terms;
  /** One for each score. */
  readonly thresholds: readonly Thresholds[];
  readonly standing?: TraderState;
}

export interface TradingSessionPlan {
  readonly scoring: Scoring;
  readonly rule: VotingRule;
  readonly variants: readonly Variant[];
  /** Only its rows are traded. */
  readonly period: Period;
  /** The first variant is recorded. */
  readonly recording: RecordingPlan;
}

export interface TradingSessionResult {
  readonly outcomes: readonly TradingOutcome[];
  readonly standings: readonly TraderState[];
  readonly recording: Recording;
}

interface Strategy {
  readonly trader: Trader;
  readonly thresholds: readonly Thresholds[];
  readonly combiner: VoteCombiner;
}

/** Trades one file: replays its records in step with the rows that were computed from them. */
export class TradingSession {
  readonly #plan: TradingSessionPlan;
  readonly #origin: bigint;
  readonly #market: Market;
  readonly #recorder: Recorder;
  readonly #strategies: readonly Strategy[];
  readonly #scorer: Scorer;
  readonly #chunks: AsyncIterator<RecordChunk>;
  #chunk: RecordChunk = new Int32Array(0);
  #at = 0;
  #lastRow = -Infinity;
  #paused = false;

  /** Times count nanoseconds from `origin`, a whole second near the data. */
  constructor(stream: BookStream, origin: bigint, plan: TradingSessionPlan) {
    const market = new Market(origin, stream.sizeScale, stream.strict);
    this.#plan = plan;
    this.#origin = origin;
    this.#market = market;
    this.#scorer = createScorer(plan.scoring);
    this.#chunks = stream.chunks[Symbol.asyncIterator]();
    this.#recorder = new Recorder(market, plan.recording);
    this.#strategies = plan.variants.map(({ terms, thresholds, standing }, i) => ({
      trader: new Trader(market, terms, standing, i === 0 ? this.#recorder : undefined),
      thresholds,
      combiner: createVoteCombiner(
        plan.rule,
        thresholds.length,
        terms.sharpe_half_life_s ?? HALF_LIFE_HOLDS * terms.hold_s,
      ),
    }));
    market.listeners.push(this.#recorder, ...this.#strategies.map(({ trader }) => trader));
  }

  /** The first variant's fills that have not been taken out. */
  get fills(): FillRow[] {
    return this.#recorder.fills;
  }

  async add({ origin, times, mid, features }: Omit<RowBatch, "targets">): Promise<void> {
    const market = this.#market;
    const shift = Number(origin - this.#origin);
    const [from, to] = [this.#plan.period.from, this.#plan.period.to].map(
      (seconds) => (seconds - market.secondsOf(0)) * NS_PER_SECOND,
    );
    const scores = this.#scorer({ origin, times, features });
    for (let row = 0; row < times.length && shift + times[row] < to; row++) {
      const now = shift + times[row];
      const trades = now >= from;
      if (trades) {
        if (!this.#replayChunk(now)) await this.#replayRest(now);
        market.wakeBefore(now);
        this.#lastRow = now;
      }
      for (const { trader, thresholds, combiner } of this.#strategies) {
        const votes = thresholds.map((each, i) => voteOf(scores[i][row], each));
        // Earlier rows still teach the combiner whom to trust.
        const vote = combiner(votes, market.secondsOf(now), mid[row]);
        if (trades) trader.onRow(now, this.#paused ? 0 : vote);
      }
    }
  }

  /** The first variant's position and net P&L at the last mid, and why its kill switch has tripped. */
  get status(): { position: number; netPnl: number; halt: Halt | undefined } {
    const { account, killSwitch } = this.#strategies[0].trader;
    const { mid, sizeScale } = this.#market;
    return {
      position: account.position / sizeScale,
      netPnl: amountOf(account.equity(mid)),
      halt: killSwitch.halt,
    };
  }

  /** Replays the records up to `time`, in UTC nanoseconds. No row before it may be still to come. */
  async advance(time: bigint): Promise<void> {
    const until = Number(time - this.#origin);
    if (!this.#replayChunk(until)) await this.#replayRest(until);
  }

  /** While paused, nothing is entered: open entries are cancelled, and a position is closed as an exit would be. */
  pause(paused: boolean): void {
    this.#paused = paused;
    const now = Math.max(this.#market.time, this.#lastRow);
    if (paused) for (const { trader } of this.#strategies) trader.standDown(now);
  }

  /** Replays what is left before `until`, in UTC nanoseconds, and closes every position. */
  async finish(until?: bigint): Promise<TradingSessionResult> {
    const market = this.#market;
    const end = until === undefined ? Infinity : Number(until - this.#origin) - 1;
    if (!this.#replayChunk(end)) await this.#replayRest(end);
    const now = Math.max(market.time, this.#lastRow);
    market.wakeBefore(now);
    const traders = this.#strategies.map(({ trader }) => trader);
    for (const trader of traders) trader.closeOut(now);
    return {
      outcomes: traders.map((trader) => outcomeOf(trader, market.sizeScale)),
      standings: traders.map(({ standing }) => standing),
      recording: this.#recorder.finish(),
    };
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  /** False if the chunk ran out first. */
  #replayChunk(until: number): boolean {
    this.#at = this.#market.replay(this.#chunk, this.#at, until);
    return this.#at < this.#chunk.length;
  }

  async #replayRest(until: number): Promise<void> {
    do {
      const next = await this.#chunks.next();
      if (next.done) return;
      this.#chunk = next.value;
      this.#at = 0;
    } while (!this.#replayChunk(until));
  }
}
