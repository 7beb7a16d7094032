import * as layout from "../../replay/guest/layout.js";
import type { ReplayBatch } from "../../replay/runtime/replay-batch.js";
import type { DailyWindow } from "../../time/daily-window.js";
import { NS_PER_DAY, NS_PER_SECOND } from "../../time/timestamp.js";
import { TradingHours } from "../../time/trading-hours.js";
import type { DayHealth, Loss } from "../health.js";

const LOSS_OF: Readonly<Record<number, Loss>> = {
  [layout.FROZEN]: "frozen",
  [layout.SILENT]: "silent",
  [layout.ONE_SIDED]: "one_sided",
  [layout.CROSSED]: "crossed",
  [layout.AUCTION]: "auction",
  [layout.WIDE_SPREAD]: "wide_spread",
  [layout.HALTED]: "halted",
};

/** Adds up, for each day, how long the book was in each condition. */
export class HealthMeter {
  readonly #window: DailyWindow;
  /** Nanoseconds, by date and then by loss. */
  readonly #days = new Map<string, Map<Loss | "usable", number>>();
  #hours: TradingHours | undefined;
  #origin = 0n;
  #condition = -1;
  #since = 0;
  #reached = 0;

  constructor(window: DailyWindow | undefined, timezone: string = "UTC") {
    this.#window = window ?? { start: 0, end: NS_PER_DAY, timezone };
  }

  add({ origin, ticks: { times, conditions }, reached }: ReplayBatch): void {
    if (origin !== this.#origin || !this.#hours) {
      this.#accrue(this.#reached);
      this.#since -= Number(origin - this.#origin);
      this.#origin = origin;
      this.#hours = new TradingHours(this.#window, origin);
    }
    for (let tick = 0; tick < times.length; tick++) {
      if (conditions[tick] === this.#condition) continue;
      this.#accrue(times[tick]);
      this.#since = times[tick];
      this.#condition = conditions[tick];
    }
    this.#reached = reached;
  }

  /** Days of nothing but silence are left out. */
  finish(): DayHealth[] {
    this.#accrue(this.#reached);
    // To the microsecond, which leaves out the nanosecond by which a silence follows its last event.
    const seconds = (time: number = 0): number => Math.round(time / 1000) / (NS_PER_SECOND / 1000);
    return [...this.#days].flatMap(([date, times]) => {
      const lost = [...times].filter(([loss, time]) => loss !== "usable" && seconds(time) > 0);
      const day: DayHealth = {
        date,
        seconds: seconds([...times.values()].reduce((sum, time) => sum + time)),
        usable_s: seconds(times.get("usable")),
        lost_s: Object.fromEntries(lost.map(([loss, time]) => [loss, seconds(time)])),
      };
      return day.seconds > (day.lost_s.silent ?? 0) ? [day] : [];
    });
  }

  #accrue(until: number): void {
    const hours = this.#hours;
    while (hours && this.#condition >= 0 && this.#since < until) {
      const end = Math.min(until, hours.edgeAfter(this.#since));
      const middle = (this.#since + end) / 2;
      const outside = this.#condition !== layout.SILENT && Number.isNaN(hours.closeAfter(middle));
      const loss = outside ? "outside_hours" : (LOSS_OF[this.#condition] ?? "usable");
      const date = hours.dateAt(middle);
      const day = this.#days.get(date) ?? new Map<Loss | "usable", number>();
      this.#days.set(date, day.set(loss, (day.get(loss) ?? 0) + end - this.#since));
      this.#since = end;
    }
  }
}
