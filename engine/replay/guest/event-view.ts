import type { Kernel } from "../book/kernel.js";
import { ADD, CANCEL, FILL, MODIFY, TRADE } from "../../data/records/record.js";
import type { Action, MarketEvent } from "../../feature/core/market.js";
import { EVENT, EVENT_ACTION, EVENT_COMPLETE_TIME, EVENT_PRICE, EVENT_SIGN, EVENT_SIZE } from "./layout.js";

/** The event as features see it: the kernel's copy of the present record. `book` is the book's address. */
export function createEventView({ exports, memory }: Kernel, book: number, clock: Float64Array): MarketEvent {
  const words = new Int32Array(memory.buffer, EVENT, EVENT_SIGN + 1);
  const floats = new Float64Array(memory.buffer, EVENT, EVENT_COMPLETE_TIME + 1);
  const actions = Array.from({ length: TRADE + 1 }, (): Action => "add");
  Object.assign(actions, { [CANCEL]: "cancel", [MODIFY]: "modify", [TRADE]: "trade", [FILL]: "fill" });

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
      return words[EVENT_ACTION] === ADD ? 0 : clock[0] - exports.eventJoinedAt(book);
    }
    get level(): number {
      return exports.eventLevel(book);
    }
    get sizeAhead(): number {
      return exports.eventSizeAhead(book);
    }
    get previousPrice(): number {
      return exports.eventPreviousPrice(book);
    }
    get previousSize(): number {
      return exports.eventPreviousSize(book);
    }
    get orderNumber(): number {
      return exports.eventOrderNumber(book);
    }
  }
  return new CurrentEvent();
}
