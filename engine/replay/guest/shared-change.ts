import { CANCEL, FILL, MODIFY } from "../../data/records/record.js";
import type { MarketEvent } from "../../feature/core/market.js";
import { OrderChange } from "../../feature/order-change.js";
import type { Hooks } from "../book/kernel.js";
import { freezeDeeply } from "./lockdown.js";

/** The `WANTS_` bits of the actions that tell a cancellation from a fill's removal. */
export const WANTS_CHANGES = (1 << CANCEL) | (1 << MODIFY) | (1 << FILL);

type EventHooks = Pick<Hooks, "onEvent" | "onRelatedEvent">;
type ChangeReader = Pick<OrderChange, keyof OrderChange>;

/** One `OrderChange` for all the features on a book that declare `actions`, and so could not feed their own. */
interface SharedChange {
  /** What those features import as `OrderChange`. It copies from the shared one, which they cannot reach. */
  readonly Reader: new () => ChangeReader;
  restart(): void;
  /** Takes the present event, before any feature sees it. */
  update(): void;
}

/** By related book, and under undefined for the main one. */
export type SharedChanges = Map<number | undefined, SharedChange>;

export function shareChange(event: MarketEvent): SharedChange {
  let shared = new OrderChange();

  class Reader implements ChangeReader {
    /** For events that a feature makes up. */
    #own: OrderChange | undefined;
    #added = 0;
    #cancelled = 0;
    #refilled = 0;

    update(given: MarketEvent): void {
      const change = given === event ? shared : (this.#own ??= new OrderChange());
      if (given !== event) change.update(given);
      this.#added = change.added;
      this.#cancelled = change.cancelled;
      this.#refilled = change.refilled;
    }
    get added(): number {
      return this.#added;
    }
    get cancelled(): number {
      return this.#cancelled;
    }
    get refilled(): number {
      return this.#refilled;
    }
  }

  return {
    Reader: freezeDeeply(Reader),
    restart: () => void (shared = new OrderChange()),
    update: () => shared.update(event),
  };
}

export function changesFirst({ onEvent, onRelatedEvent }: EventHooks, changes: SharedChanges): EventHooks {
  if (changes.size === 0) return { onEvent, onRelatedEvent };
  const main = changes.get(undefined);
  return {
    onEvent() {
      main?.update();
      onEvent();
    },
    onRelatedEvent(on) {
      changes.get(on)?.update();
      onRelatedEvent(on);
    },
  };
}
