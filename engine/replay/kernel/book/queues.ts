import { SlotTable } from "./slot-table.js";
import { Level, Order } from "./slots.js";

/**
 * Each level's orders as a linked list. The links are made from the orders' priorities when someone
 * first asks about a queue, and kept from then on, so a replay that never asks never pays for them.
 */
@unmanaged
export class Queues {
  linked: bool;
  orders: SlotTable;
  // Where the last walk stopped, which makes each step of a walk take constant time.
  private walkOrder: Order | null;
  private walkPosition: i32;

  join(order: Order): void {
    const level = order.level;
    const back = level.back;
    order.ahead = back;
    order.behind = null;
    if (back) back.behind = order;
    else level.front = order;
    level.back = order;
  }

  leave(order: Order): void {
    const ahead = order.ahead;
    const behind = order.behind;
    if (ahead) ahead.behind = behind;
    else order.level.front = behind;
    if (behind) behind.ahead = ahead;
    else order.level.back = ahead;
    this.walkOrder = null;
  }

  /** For when every order has gone at once. */
  forget(): void {
    this.walkOrder = null;
  }

  orderAt(level: Level, position: i32): Order | null {
    if (position >= level.count) return null;
    if (!this.linked) this.link();
    let order = this.walkOrder;
    let reached = this.walkPosition;
    if (!order || order.level !== level || abs(position - reached) >= position) {
      order = level.front;
      reached = 0;
    }
    for (; order && reached < position; reached++) order = order.behind;
    for (; order && reached > position; reached--) order = order.ahead;
    this.walkOrder = order;
    this.walkPosition = reached;
    return order;
  }

  /** In whole size units. A level `isWhole` if its size is exactly its orders'. */
  sizeAhead(order: Order, isWhole: bool): f64 {
    if (!this.linked) this.link();
    // Most orders that leave are near one end, so it walks both ways, and stops at the nearer.
    let sizeAhead: f64 = 0;
    let sizeBehind: f64 = order.size;
    let behind = order.behind;
    for (let ahead = order.ahead; ahead;) {
      if (behind) {
        sizeBehind += behind.size;
        behind = behind.behind;
      } else if (isWhole) return order.level.size - sizeBehind;
      sizeAhead += ahead.size;
      ahead = ahead.ahead;
    }
    return sizeAhead;
  }

  // Starts from nothing each time: a feature that overflows its stack in here must not harm the next.
  private link(): void {
    let all: Order | null = null;
    for (let slot = this.orders.first(); slot;) {
      const order = changetype<Order>(slot);
      order.level.front = order.level.back = null;
      order.behind = all;
      all = order;
      slot = this.orders.after(slot);
    }
    for (let order = all ? sortByPriority(all, this.orders.count) : null; order;) {
      const following = order.behind;
      this.join(order);
      order = following;
    }
    this.linked = true;
  }
}

/** A merge sort of the `count` orders that are linked from `first` by `behind`. */
function sortByPriority(first: Order, count: u32): Order {
  if (count === 1) {
    first.behind = null;
    return first;
  }
  let middle = first;
  for (let passed: u32 = 0; passed < count / 2; passed++) middle = changetype<Order>(middle.behind);
  return merge(sortByPriority(first, count / 2), sortByPriority(middle, count - count / 2));
}

function merge(one: Order, other: Order): Order {
  const first = one.priority < other.priority ? one : other;
  let waiting = first === one ? other : one;
  let last = first;
  for (let next = last.behind; next; next = last.behind) {
    if (waiting.priority < next.priority) {
      last.behind = waiting;
      last = waiting;
      waiting = next;
    } else last = next;
  }
  last.behind = waiting;
  return first;
}
