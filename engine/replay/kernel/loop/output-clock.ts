import { CLOCK } from "../../guest/layout.js";

const NS_PER_SECOND: f64 = 1e9;

/** Turns UTC nanoseconds into the seconds that features are told. */
@unmanaged
export class OutputClock {
  /** What the output's times count from, and how many seconds that is after the features' clock began. */
  origin: i64;
  elapsed: f64;
  /** The time that features are being told. */
  now: i64;

  /** Returns the seconds. */
  @inline show(time: i64): f64 {
    const seconds = this.secondsOf(time);
    this.now = time;
    store<f64>(CLOCK, seconds);
    return seconds;
  }

  @inline secondsOf(time: i64): f64 {
    return this.elapsed + f64(time - this.origin) / NS_PER_SECOND;
  }
}
