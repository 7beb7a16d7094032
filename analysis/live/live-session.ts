import { describeAnomalies } from "../../engine/data/records/anomalies.js";
import { RECORD_WORDS } from "../../engine/data/records/record.js";
import type { LiveNotice } from "../../engine/live/feed-step.js";
import { LiveRows, type LiveRowsOptions, type LiveStep } from "../../engine/live/live-rows.js";
import { isCurrent } from "../../engine/live/sources/wall-clock.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import type { FeatureRows, ReplayBatch } from "../../engine/replay/runtime/replay-batch.js";
import type { Clock } from "../../engine/replay/runtime/replay-request.js";
import type { DailyWindow } from "../../engine/time/daily-window.js";
import { windowTest } from "../../engine/time/trading-hours.js";
import { type ForecastPlan, withForecasts } from "../models/forecast-columns.js";
import type { TradingSessionPlan } from "../trading/trading-session.js";
import { LiveBoard } from "./live-board.js";
import type { LiveStatus } from "./live-status.js";
import type { LiveUpdate } from "./live-update.js";
import { Outbox } from "./outbox.js";
import { PaperTrader } from "./paper-trader.js";
import { RunningIc } from "./running-ic.js";
import { someRows } from "./some-rows.js";

/** How often failures and anomalies are looked for. */
const NEWS_MS = 250;

export interface LivePlan extends Omit<LiveRowsOptions, "request"> {
  readonly experiment: string;
  readonly clock: Clock;
  readonly window?: DailyWindow;
  /** Those that are shown. The forecast's columns must begin with them. */
  readonly columns: readonly FeatureColumn[];
  readonly forecast?: ForecastPlan;
  readonly paper?: { readonly columns: readonly FeatureColumn[]; readonly plan: TradingSessionPlan };
}

/** One stream, from its source to rows, forecasts and paper fills. */
export class LiveSession {
  /** Of the rows' `features`. */
  readonly names: readonly string[];
  readonly #plan: LivePlan;
  readonly #rows: LiveRows;
  readonly #outbox: Outbox = new Outbox();
  readonly #board: LiveBoard;
  readonly #ic: RunningIc | undefined;
  readonly #paper: PaperTrader | undefined;
  /** Where the paper trader's columns start among those that are replayed. */
  readonly #paperFrom: number;
  readonly #told: Set<string> = new Set();
  #hours: { readonly origin: bigint; readonly test: (time: number) => boolean } | undefined;
  #checkedAt: number = 0;

  constructor(plan: LivePlan) {
    const { columns, forecast, paper, clock } = plan;
    const own = forecast?.columns ?? columns;
    this.#plan = plan;
    this.names = [...columns.map(({ name }) => name), ...(forecast?.names ?? [])];
    this.#rows = new LiveRows({ ...plan, request: { clock, columns: [...own, ...(paper?.columns ?? [])] } });
    this.#board = new LiveBoard(plan.experiment, plan.source.name);
    this.#ic = forecast && new RunningIc(forecast);
    this.#paper = paper && new PaperTrader(paper.plan);
    this.#paperFrom = own.length;
  }

  status(): LiveStatus {
    const model = this.#plan.forecast?.model;
    const scored = { ic: this.#ic?.value ?? null, scored_rows: this.#ic?.rows ?? 0 };
    return this.#board.status({
      anomalies: this.#rows.anomalies(),
      failed_features: this.#rows.failures.map(({ id }) => id),
      forecast: model
        ? {
            horizon_s: model.horizon_s,
            unit: model.target_unit,
            ...scored,
            promised_ic: model.walk_forward?.ic ?? null,
          }
        : null,
      paper: this.#paper?.status ?? null,
      recordings: this.#rows.recordings,
    });
  }

  /** Runs until the stream ends, `signal` aborts or the loop is left. Each turn gives all that has waited. */
  async *updates(
    signal?: AbortSignal,
    onUpdate?: (update: LiveUpdate) => void,
  ): AsyncGenerator<LiveUpdate[]> {
    const left = new AbortController();
    const stop = (): void => left.abort();
    signal?.addEventListener("abort", stop);
    if (signal?.aborted) stop();
    const running = this.#run(left.signal, onUpdate).finally(() => this.#outbox.close());
    running.catch(() => undefined);
    try {
      for (let updates; (updates = await this.#outbox.take()).length > 0;) yield updates;
    } finally {
      signal?.removeEventListener("abort", stop);
      stop();
      this.#outbox.close();
      await running;
    }
  }

  /** It goes at the stream's pace and not the reader's, as far as the outbox allows. */
  async #run(signal: AbortSignal, onUpdate?: (update: LiveUpdate) => void): Promise<void> {
    const put = (update: LiveUpdate): void => {
      if ("notice" in update) this.#board.note(update.notice);
      onUpdate?.(update);
      this.#outbox.put(update);
    };
    try {
      for await (const step of this.#rows.steps(signal)) {
        if ("kind" in step) put({ notice: step });
        else await this.#take(step, put);
        this.#paper?.setStale(this.#board.isStale);
        if ("kind" in step || performance.now() - this.#checkedAt > NEWS_MS)
          for (const notice of this.#news()) put({ notice });
        if ("kind" in step) continue;
        if (isCurrent(step.settled) && !this.#plan.source.speed) this.#outbox.makeRoom();
        else await this.#outbox.waitForRoom();
      }
    } finally {
      for (const fill of (await this.#paper?.finish()) ?? []) put({ fill });
      for (const notice of this.#news()) put({ notice });
      this.#board.end();
    }
  }

  async #take(step: LiveStep, put: (update: LiveUpdate) => void): Promise<void> {
    const { columns, forecast } = this.#plan;
    const traded: FeatureRows[] = [];
    this.#board.receive((step.records?.length ?? 0) / RECORD_WORDS);
    for (const batch of step.batches) {
      const inHours = this.#inHours(batch);
      const all = forecast && batch.times.length > 0 ? withForecasts(forecast, batch) : batch;
      const forecasts = all.features.slice(batch.features.length);
      const { origin, times, mid, features } = batch;
      const rows = someRows(
        { origin, times, mid, features: [...features.slice(0, columns.length), ...forecasts] },
        inHours,
      );
      if (rows.times.length > 0) {
        if (this.#board.isInGap) put({ notice: { kind: "resumed", message: "The book is whole again." } });
        put({ rows });
        this.#board.show(rows, forecast && columns.length);
      }
      if (this.#paper)
        traded.push(someRows({ origin, times, mid, features: features.slice(this.#paperFrom) }, inHours));
      this.#ic?.add(
        batch,
        forecasts.at(0)?.map((value, row) => (inHours(times[row]) ? value : NaN)) ?? times,
      );
    }
    for (const fill of (await this.#paper?.trade(step, traded)) ?? []) put({ fill });
  }

  #inHours({ origin }: ReplayBatch): (time: number) => boolean {
    const { window } = this.#plan;
    if (this.#hours?.origin !== origin)
      this.#hours = { origin, test: window ? windowTest(window, origin) : () => true };
    return this.#hours.test;
  }

  /** Failures and kinds of anomaly that have not been told yet. */
  *#news(): Generator<LiveNotice> {
    this.#checkedAt = performance.now();
    const isNew = (key: string): boolean => this.#told.size < this.#told.add(key).size;
    for (const { key, id, message } of this.#rows.failures)
      if (isNew(key))
        yield { kind: "feature_failed", message: `${id} failed, and is null from here on. ${message}` };
    for (const [kind, count] of Object.entries(this.#rows.anomalies()))
      if (isNew(kind))
        for (const message of describeAnomalies({ [kind]: count })) yield { kind: "warning", message };
    const halted = this.#paper?.status.halted;
    if (halted && isNew(halted)) yield { kind: "warning", message: `Paper trading has halted: ${halted}.` };
  }
}
