import {
  ADD,
  ASK,
  BID,
  CANCEL,
  F_LAST,
  F_SNAPSHOT,
  FILL,
  MODIFY,
  NONE,
  TRADE,
} from "../../engine/data/records/record.js";
import { RecordBuilder } from "../../engine/data/records/record-builder.js";
import { bookStreamOf } from "../support/book-stream.js";

const MIDNIGHT = BigInt(Date.UTC(2024, 0, 2)) * 1_000_000n;

interface Order {
  readonly orderId: number;
  readonly side: number;
  readonly price: number;
  readonly size: number;
}

// Orders are named by side and rank. The mid is 100.
const OPENING = {
  b1: [BID, 99, 6],
  b2: [BID, 99, 2],
  b3: [BID, 98, 10],
  b4: [BID, 96, 12],
  a1: [ASK, 101, 4],
  a2: [ASK, 102, 3],
  a3: [ASK, 102, 3],
  a4: [ASK, 103, 10],
};

/** A small market told step by step. It opens at time 0 with a snapshot of the orders above. */
export class ScriptedMarket {
  readonly #records = new RecordBuilder();
  readonly #orders = new Map<string, Order>();
  #time = MIDNIGHT;

  constructor() {
    for (const [name, [side, price, size]] of Object.entries(OPENING)) {
      this.#add(name, side, price, size, F_SNAPSHOT | (name === "a4" ? F_LAST : 0));
    }
  }

  at(seconds: number) {
    this.#time = MIDNIGHT + BigInt(Math.round(seconds * 1e9));
    return this;
  }

  bid(price: number, size: number, name = `order ${this.#orders.size}`) {
    return this.#add(name, BID, price, size, F_LAST);
  }

  ask(price: number, size: number, name = `order ${this.#orders.size}`) {
    return this.#add(name, ASK, price, size, F_LAST);
  }

  cancel(name: string) {
    return this.#write(CANCEL, this.#order(name));
  }

  modify(name: string, change: { price?: number; size?: number }) {
    this.#orders.set(name, { ...this.#order(name), ...change });
    return this.#write(MODIFY, this.#order(name));
  }

  /** A trade against a resting order, which then shows `left`. */
  take(name: string, size: number, left = this.#order(name).size - size) {
    const order = this.#order(name);
    this.#write(TRADE, { side: order.side === BID ? ASK : BID, price: order.price, size }, 0);
    this.#write(FILL, { ...order, size }, 0);
    return left > 0 ? this.modify(name, { size: left }) : this.cancel(name);
  }

  /** A buyer's trade against hidden size, which leaves the book alone. */
  buy(price: number, size = 1) {
    return this.#write(TRADE, { side: BID, price, size });
  }

  sell(price: number, size = 1) {
    return this.#write(TRADE, { side: ASK, price, size });
  }

  /** Like `buy`, but its exchange event stays incomplete until `finish`. */
  startBuy(price: number, size: number) {
    return this.#write(TRADE, { side: BID, price, size }, 0);
  }

  finish() {
    return this.#write(NONE, {});
  }

  /** Ends the data at the present time. */
  stream() {
    return bookStreamOf("scripted market", this.finish().#records.take());
  }

  #order(name: string) {
    return this.#orders.get(name)!;
  }

  #add(name: string, side: number, price: number, size: number, flags: number) {
    this.#orders.set(name, { orderId: this.#orders.size + 1, side, price, size });
    return this.#write(ADD, this.#order(name), flags);
  }

  #write(action: number, fields: Partial<Order>, flags = F_LAST) {
    this.#records.add({ time: this.#time, action, flags, ...fields });
    return this;
  }
}
