import { InputError } from "../../errors.js";
import { NS_PER_DAY, NS_PER_SECOND } from "../../time/timestamp.js";
import type { FilePlan } from "./protocol.js";

const DAY = BigInt(NS_PER_DAY);
/** Whole nanoseconds are exact in a float64 for 104 days. */
const REACH = 100n * DAY;
/** How much of the past stays after a new origin, for rows that still wait for their targets. */
const KEPT_DAYS = 7n;

/** The UTC midnight from which the output counts time. It moves up whenever a long file outruns it. */
export class Timebase {
  /** UTC nanoseconds. */
  origin: bigint;
  readonly #file: FilePlan;

  constructor(file: FilePlan) {
    this.#file = file;
    this.origin = file.origin;
  }

  /** From the first origin, where the features' clock begins, to this one. */
  get elapsedS(): number {
    return Number((this.origin - this.#file.origin) / BigInt(NS_PER_SECOND));
  }

  /** The first time that cannot be replayed: the end of the data, or of this origin's reach. */
  get limit(): bigint {
    const { until } = this.#file;
    return until !== undefined && until < this.origin + REACH ? until : this.origin + REACH;
  }

  isPastEnd(time: bigint): boolean {
    return this.#file.until !== undefined && time >= this.#file.until;
  }

  moveUpTo(time: bigint): void {
    const origin = (time / DAY - KEPT_DAYS) * DAY;
    if (origin <= this.origin) {
      throw new InputError(
        "more than 90 days pass between two of its events, which is the limit. " +
          "Check its times for damage, or split the file there.",
      );
    }
    this.origin = origin;
  }
}
