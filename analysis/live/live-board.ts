import type { LiveNotice } from "../../engine/live/feed-step.js";
import type { FeatureRows } from "../../engine/replay/runtime/replay-batch.js";
import { NS_PER_SECOND } from "../../engine/time/timestamp.js";
import { LIVE_STATUS_VERSION, type LivePoint, type LiveStatus } from "./live-status.js";

const MAX_POINTS = 600;
const MAX_NOTICES = 20;

type Figures = Pick<LiveStatus, "anomalies" | "failed_features" | "forecast" | "paper" | "recordings">;

/** Keeps what a session's status tells of its past. */
export class LiveBoard {
  isInGap: boolean = false;
  readonly #fixed: Pick<LiveStatus, "version" | "experiment" | "source" | "started_at">;
  readonly #counts = { records: 0, rows: 0, gaps: 0 };
  #notices: LiveStatus["notices"] = [];
  #points: readonly LivePoint[] = [];
  #latest: Omit<LivePoint, "ic"> | undefined;
  #heardAt: number | undefined;
  #stale: boolean = false;
  #ended: boolean = false;

  constructor(experiment: string, source: string) {
    this.#fixed = { version: LIVE_STATUS_VERSION, experiment, source, started_at: new Date().toISOString() };
  }

  get isStale(): boolean {
    return this.#stale;
  }

  note(notice: LiveNotice): void {
    const { kind } = notice;
    if (kind === "gap") this.#counts.gaps++;
    if (kind === "gap" || kind === "resumed") this.isInGap = kind === "gap";
    if (kind === "stale" || kind === "fresh") this.#stale = kind === "stale";
    this.#notices = [...this.#notices, { ...notice, at: new Date().toISOString() }].slice(-MAX_NOTICES);
  }

  receive(records: number): void {
    this.#counts.records += records;
    if (records > 0) this.#heardAt = performance.now();
  }

  /** `forecast` is its place among the features, if there is one. */
  show({ origin, times, mid, features }: FeatureRows, forecast: number | undefined): void {
    const last = times.length - 1;
    this.#counts.rows += times.length;
    this.#latest = {
      time_s: (Number(origin) + times[last]) / NS_PER_SECOND,
      mid: mid[last],
      forecast: forecast === undefined ? null : features[forecast][last],
    };
  }

  end(): void {
    this.#ended = true;
  }

  /** It adds a point, if there has been a row since the last. */
  status(figures: Figures): LiveStatus {
    if (this.#latest) {
      this.#points = [...this.#points, { ...this.#latest, ic: figures.forecast?.ic ?? null }].slice(
        -MAX_POINTS,
      );
      this.#latest = undefined;
    }
    const flowing = this.#counts.rows > 0 ? "running" : "waiting";
    return {
      ...this.#fixed,
      updated_at: new Date().toISOString(),
      state: this.#ended ? "ended" : this.isInGap ? "gap" : this.#stale ? "stale" : flowing,
      ...this.#counts,
      silent_s: this.#heardAt === undefined ? null : (performance.now() - this.#heardAt) / 1000,
      ...figures,
      notices: this.#notices,
      points: this.#points,
    };
  }
}
