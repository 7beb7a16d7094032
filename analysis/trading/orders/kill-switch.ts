import type { Limits } from "../../../engine/experiment/trading-schema.js";
import { amountOf, larger, type Money, moneyOf } from "./money.js";

/** One trip of the kill switch. */
export interface Halt {
  readonly time_s: number;
  readonly limit: "max_position" | "max_loss" | "max_drawdown" | "max_orders_per_s";
  readonly reason: string;
}

/** All that the switch remembers, so that it can go on in the next file. Times are seconds since the epoch. */
export interface SwitchState {
  readonly equity: Money;
  /** Equity at the last reset, and its highest since. */
  readonly start: Money;
  readonly peak: Money;
  readonly halt: Halt | undefined;
  /** When the orders of the last second were sent. */
  readonly sentAt: readonly number[];
}

export const UNTOUCHED: SwitchState = { equity: 0n, start: 0n, peak: 0n, halt: undefined, sentAt: [] };

/** Trips when a limit is passed, and then refuses entries until it is reset. */
export class KillSwitch {
  /** Every trip since this object was made. */
  readonly halts: Halt[] = [];
  readonly #limits: Limits;
  #state: SwitchState;

  constructor(limits: Limits, state: SwitchState = UNTOUCHED) {
    this.#limits = limits;
    this.#state = state;
  }

  get state(): SwitchState {
    return this.#state;
  }

  get halt(): Halt | undefined {
    return this.#state.halt;
  }

  /** Call it whenever equity changes: a loss that was made good has still happened. */
  watch(timeS: number, equity: Money): void {
    const { start } = this.#state;
    const peak = larger(this.#state.peak, equity);
    this.#state = { ...this.#state, equity, peak };
    const check = (limit: "max_loss" | "max_drawdown", what: string, fall: Money): void => {
      const most = this.#limits[limit];
      if (most !== undefined && fall > moneyOf(most))
        this.#trip(timeS, limit, `a ${what} of ${amountOf(fall)}`);
    };
    check("max_loss", "loss", start - equity);
    check("max_drawdown", "drawdown", peak - equity);
  }

  /**
   * Counts an order, and says whether it may go. `exposure` is the position that an entry could lead to.
   * An order without one only reduces the position, and always may.
   */
  permits(timeS: number, exposure?: number): boolean {
    const { max_position = Infinity, max_orders_per_s } = this.#limits;
    if (exposure !== undefined && exposure > max_position) {
      this.#trip(timeS, "max_position", `a position of ${exposure}`);
    }
    if (max_orders_per_s !== undefined) {
      const sentAt = [...this.#state.sentAt.filter((time) => timeS - time < 1), timeS];
      this.#state = { ...this.#state, sentAt };
      if (sentAt.length > max_orders_per_s) {
        this.#trip(timeS, "max_orders_per_s", `sending ${sentAt.length} orders in a second`);
      }
    }
    return exposure === undefined || !this.halt;
  }

  /** Loss and drawdown count from here on. */
  reset(): void {
    const { equity } = this.#state;
    this.#state = { ...UNTOUCHED, equity, start: equity, peak: equity };
  }

  #trip(timeS: number, limit: Halt["limit"], what: string): void {
    if (this.halt) return;
    const halt = {
      time_s: timeS,
      limit,
      reason: `${what} is over ${limit}, which is ${this.#limits[limit]}`,
    };
    this.#state = { ...this.#state, halt };
    this.halts.push(halt);
  }
}
