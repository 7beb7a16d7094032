import type { OrderBook } from "../book/order-book.js";
import { ADD, CANCEL, FILL, MODIFY, TRADE } from "../../data/records/record.js";
import type { Action, MarketEvent } from "../../feature/core/market.js";
import type { SharedViews } from "./protocol.js";
import {
  EVENT_ACTION,
  EVENT_COMPLETE_TIME,
  EVENT_JOINED_AT,
  EVENT_KNOWN,
  EVENT_LEVEL,
  EVENT_ORDER_NUMBER,
  EVENT_PREVIOUS_PRICE,
  EVENT_PREVIOUS_SIZE,
  EVENT_PRICE,
  EVENT_SIGN,
  EVENT_SIZE,
  EVENT_SIZE_AHEAD,
  KNOWS_LEVEL,
  KNOWS_ORDER,
  KNOWS_SIZE_AHEAD,
} from "./layout.js";

/** The event as features see it: the kernel's copy of the present record. `whole` gives the book. */
export function createEventView(whole: () => OrderBook, views: SharedViews): MarketEvent {
  const { eventWords: words, eventCells: floats, clock } = views;
  const actions = Array.from({ length: TRADE + 1 }, (): Action => "add");
  Object.assign(actions, { [CANCEL]: "cancel", [MODIFY]: "modify", [TRADE]: "trade", [FILL]: "fill" });

  /** The first feature to read it pays for the look-up. */
  const field = (cell: number, known: number): number => {
    if ((words[EVENT_KNOWN] & known) === 0) whole().lookUpEvent(known);
    return floats[cell];
  };

  class CurrentEvent implements MarketEvent {
    get action(): Action {
      return actions[words[EVENT_ACTION]];
    }
    get sign(): number {
      return words[EVENT_SIGN];
    }
    get price(): number {
      return floats[EVENT_PRICE];
    }
    get size(): number {
      return floats[EVENT_SIZE];
    }
    get time(): number {
      return clock[0];
    }
    get completeTime(): number {
      return floats[EVENT_COMPLETE_TIME];
    }
    get orderAge(): number {
      return words[EVENT_ACTION] === ADD ? 0 : clock[0] - field(EVENT_JOINED_AT, KNOWS_ORDER);
    }
    get level(): number {
      return field(EVENT_LEVEL, KNOWS_LEVEL);
    }
    get sizeAhead(): number {
      return field(EVENT_SIZE_AHEAD, KNOWS_SIZE_AHEAD);
    }
    get previousPrice(): number {
      return field(EVENT_PREVIOUS_PRICE, KNOWS_ORDER);
    }
    get previousSize(): number {
      return field(EVENT_PREVIOUS_SIZE, KNOWS_ORDER);
    }
    get orderNumber(): number {
      return field(EVENT_ORDER_NUMBER, KNOWS_ORDER);
    }
  }
  return new CurrentEvent();
}
