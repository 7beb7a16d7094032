import { dayAt } from "./calendar-day.js";
import type { DailyWindow, Session } from "./daily-window.js";
import { NS_PER_DAY } from "./timestamp.js";
import { ZoneClock } from "./zone-clock.js";

/** Nanoseconds past 00:00, which exceed a day for a time on the day after. Undefined if `ofDay` is outside. */
function endOf({ start, end }: Session, ofDay: number): number | undefined {
  if (start <= end) return ofDay >= start && ofDay <= end ? end : undefined;
  return ofDay >= start ? end + NS_PER_DAY : ofDay <= end ? end : undefined;
}

/**
 * Reads a window at times given in nanoseconds since the UTC midnight `origin`. It is meant for every
 * row: times in order cost a few comparisons each.
 */
export class TradingHours {
  readonly #window: DailyWindow;
  readonly #origin: bigint;
  readonly #clock: ZoneClock;
  /** The times of day at which anything opens or closes, in order. */
  readonly #edges: readonly number[];
  #midnight = NaN;
  #date = "";
  /** When today's and tomorrow's trading ends, in nanoseconds past today's 00:00. */
  #closes = [Infinity, Infinity];

  constructor(window: DailyWindow, origin: bigint) {
    this.#window = window;
    this.#origin = origin;
    this.#clock = new ZoneClock(window.timezone, origin);
    const spans = [window, ...(window.sessions ?? [])].flatMap(({ start, end }) => [start, end]);
    this.#edges = [...spans, ...Object.values(window.earlyCloses ?? {}), NS_PER_DAY].sort((a, b) => a - b);
  }

  /** When the session that holds a time closes: infinity if it has no stated close, and NaN outside the window. */
  closeAfter(time: number): number {
    const ofDay = time - this.#midnightBefore(time);
    const { sessions, end } = this.#window;
    const windowEnd = endOf(this.#window, ofDay) ?? (ofDay + NS_PER_DAY === end ? 0 : undefined);
    if (windowEnd === undefined) return NaN;
    let sessionEnd = sessions ? undefined : Infinity;
    if (sessions) for (const session of sessions) sessionEnd ??= endOf(session, ofDay);
    if (sessionEnd === undefined) return NaN;
    // A session that runs over midnight belongs to the date on which it ends.
    const endsTomorrow = (sessions ? sessionEnd : windowEnd) > NS_PER_DAY;
    const close = Math.min(sessionEnd, this.#closes[Number(endsTomorrow)]);
    return ofDay <= close ? this.#midnight + close : NaN;
  }

  /** Such as `2024-03-12`. */
  dateAt(time: number): string {
    this.#midnightBefore(time);
    return this.#date;
  }

  /** Up to this later time, neither the date changes nor whether the window is open. */
  edgeAfter(time: number): number {
    const midnight = this.#midnightBefore(time);
    const edge = midnight + (this.#edges.find((ofDay) => midnight + ofDay > time) ?? NS_PER_DAY);
    // The clocks may change on the way.
    const hour = NS_PER_DAY / 24;
    return Math.min(edge, (Math.floor(time / hour) + 1) * hour);
  }

  #midnightBefore(time: number): number {
    const midnight = this.#clock.midnightBefore(time);
    if (midnight === this.#midnight) return midnight;
    const { timezone, holidays, earlyCloses } = this.#window;
    const today = dayAt(timezone, this.#origin + BigInt(Math.floor(time)));
    this.#date = today.date;
    this.#closes = [today, dayAt(timezone, today.to)].map(({ date }, days) =>
      holidays?.includes(date) ? -Infinity : (earlyCloses?.[date] ?? Infinity) + days * NS_PER_DAY,
    );
    return (this.#midnight = midnight);
  }
}

/** Tells whether a time, in nanoseconds since the UTC midnight `origin`, lies in the window. */
export function windowTest(window: DailyWindow, origin: bigint): (time: number) => boolean {
  const hours = new TradingHours(window, origin);
  return (time) => !Number.isNaN(hours.closeAfter(time));
}
