import { Random } from "../../../engine/random.js";
import type { PlainRecord } from "../replay/book/reference-book.js";

/** What a Nasdaq-like venue announces. `side` is the resting order's, and `price` is dollars × 10,000. */
export interface Message {
  time: bigint;
  kind: "add" | "cancel" | "delete" | "execute";
  id: number;
  side: "A" | "B";
  price: number;
  size: number;
}

/** Midnight in New York on 2024-03-15, when summer time had begun. */
export const MIDNIGHT = BigInt(Date.parse("2024-03-15T04:00:00Z")) * 1_000_000n;
export const OPEN = MIDNIGHT + 34_200_000_000_000n;

export function syntheticMarket(length: number): Message[] {
  const random = new Random(3, "formats");
  const resting: Message[] = [];
  let time = OPEN;
  return Array.from({ length }, (_, index): Message => {
    time += BigInt(1 + random.below(400_000_000));
    if (resting.length < 8 || random.chance(0.45)) {
      const side = random.chance(0.5) ? "A" : "B";
      const price = 1_234_500 + (side === "A" ? 100 : -100) * (1 + random.below(14));
      const order = {
        time,
        kind: "add",
        id: 1000 + index,
        side,
        price,
        size: 2 + random.below(1500),
      } as const;
      resting.push({ ...order });
      return order;
    }
    const picked = random.pick(resting);
    const executes = random.chance(0.3);
    // A trade beyond the best price would show the better orders to be stale.
    const outwards = (one: Message) => (one.side === "A" ? one.price : -one.price);
    const [best] = resting
      .filter(({ side }) => side === picked.side)
      .sort((a, b) => outwards(a) - outwards(b));
    const order = executes ? best : picked;
    const whole = order.size === 1 || random.chance(0.7);
    const size = whole ? order.size : 1 + random.below(order.size - 1);
    if ((order.size -= size) === 0) resting.splice(resting.indexOf(order), 1);
    return { ...order, time, size, kind: executes ? "execute" : whole ? "delete" : "cancel" };
  });
}

/** The messages as Databento publishes them: an execution is a trade, a fill and a cancel. */
export function asMbo(messages: Message[]): PlainRecord[] {
  return messages.flatMap(({ time, kind, id, side, price, size }) => {
    const record = { time, side, size, id: BigInt(id), price: BigInt(price) * 100_000n, flags: 0 };
    const last = { ...record, action: kind === "add" ? "A" : "C", flags: 130 };
    const trade = { ...record, action: "T", side: side === "A" ? "B" : "A", id: 0n };
    return kind === "execute" ? [trade, { ...record, action: "F" }, last] : [last];
  });
}
