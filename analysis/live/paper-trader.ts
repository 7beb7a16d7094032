import { unsignedAt } from "../../engine/data/records/int64.js";
import { TS_RECV } from "../../engine/data/records/record.js";
import type { LiveStep } from "../../engine/live/live-rows.js";
import type { FeatureRows } from "../../engine/replay/runtime/replay-batch.js";
import { toNanoseconds, toSeconds } from "../../engine/time/timestamp.js";
import { PaperSession } from "../trading/paper-session.js";
import type { TradingSessionPlan } from "../trading/trading-session.js";
import type { PaperFill } from "./live-update.js";
import { someRows } from "./some-rows.js";

export interface PaperStatus {
  readonly position: number;
  readonly net_pnl: number;
  readonly fills: number;
  /** Why it enters no position, if so. */
  readonly halted: string | null;
}

/** Trades a stream's rows with the simulator's own session. */
export class PaperTrader {
  readonly #plan: TradingSessionPlan;
  #open: { readonly session: PaperSession; readonly origin: bigint } | undefined;
  /** An order meets the book after every record of its time, so a row waits until no more of those can come. */
  #waiting: FeatureRows[] = [];
  #fills: number = 0;
  #stale: boolean = false;

  constructor(plan: TradingSessionPlan) {
    this.#plan = plan;
  }

  get status(): PaperStatus {
    const { position = 0, netPnl = 0, halt } = this.#open?.session.status ?? {};
    const halted = halt?.reason ?? (this.#stale ? "the feed is stale" : null);
    return { position, net_pnl: netPnl || 0, fills: this.#fills, halted };
  }

  /** While the feed is stale it enters nothing, and leaves any position. */
  setStale(stale: boolean): void {
    if (stale !== this.#stale) this.#open?.session.pause(stale);
    this.#stale = stale;
  }

  /** `rows` have the plan's columns. */
  async trade({ book, records, settled }: LiveStep, rows: readonly FeatureRows[]): Promise<PaperFill[]> {
    if (records && !this.#open) {
      const origin = toNanoseconds(toSeconds(unsignedAt(records, TS_RECV)));
      this.#open = {
        origin,
        session: new PaperSession({ ...book, anomalies: () => ({}) }, origin, this.#plan),
      };
      this.#open.session.pause(this.#stale);
    }
    if (!this.#open) return [];
    const { session } = this.#open;
    if (records) session.push(records);
    const batches = [...this.#waiting.splice(0), ...rows];
    for (const batch of batches) {
      const until = Number(settled - batch.origin);
      const [due, early] = [
        someRows(batch, (time) => time <= until),
        someRows(batch, (time) => time > until),
      ];
      if (due.times.length > 0) await session.add(due);
      if (early.times.length > 0) this.#waiting.push(early);
    }
    await session.advance(settled);
    return this.#takeFills();
  }

  /** Closes any position, at the last book. */
  async finish(): Promise<PaperFill[]> {
    for (const batch of this.#waiting.splice(0)) await this.#open?.session.add(batch);
    await this.#open?.session.finish();
    return this.#takeFills();
  }

  #takeFills(): PaperFill[] {
    if (!this.#open) return [];
    const { session, origin } = this.#open;
    this.#fills += session.fills.length;
    return session.fills
      .splice(0)
      .map(({ time, ...fill }) => ({ ts_recv: origin + BigInt(Math.trunc(time)), ...fill }));
  }
}
