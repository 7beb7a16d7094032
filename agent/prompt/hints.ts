import { type DataDetail, FULL_DETAIL } from "../../engine/data/records/data-detail.js";
import { Random } from "../../engine/random.js";
import type { MarketSummary } from "./market-summary/market-summary.js";

type Need = "orders" | "ages" | "depth" | "add" | "cancel" | "modify" | "trade";

/** A share of all events below which an action is too rare to build on. */
const RARE = 0.001;

/** Each needs memory or a shape that a filtered, decayed flow does not have. */
const HINTS: readonly (readonly [hint: string, ...needs: Need[]])[] = [
  ["what happened around an order between its arrival and its cancellation", "orders", "cancel"],
  ["an order that is pulled, and one like it that soon appears elsewhere", "orders", "add", "cancel"],
  ["how an order moves over several modifies", "orders", "modify"],
  ["the make-up of the queues: how sizes and ages are spread along them", "ages"],
  ["regularity in the timing or sizes of trades, as of one trader working an order", "trade"],
  ["how the book refills, or fails to, after it is hit", "trade", "add"],
  ["one kind of event that soon follows another, on the same side or the other", "add", "cancel"],
  ["what has happened before at the prices that are now near the mid"],
  ["gaps, walls and curvature in the book beyond the best quotes", "depth"],
  ["flow that the price has not yet followed, or that it has absorbed", "trade"],
  ["a signal that counts only beyond a threshold, or while another agrees with it"],
];

function offers(need: Need, data: MarketSummary | undefined, { orders, flow, trades }: DataDetail): boolean {
  if (need === "orders") return orders;
  if (need === "ages") return orders && !(data && data.agedShare < 0.5);
  if (need === "depth") return !(data && data.levels < 3);
  if (!{ add: flow, cancel: flow, modify: orders, trade: trades }[need]) return false;
  const rates = data?.eventsPerSecond;
  return !(rates && rates[need] <= RARE * Object.values(rates).reduce((sum, rate) => sum + rate));
}

/** A direction that the data can show. Requests in flight share one history, and would otherwise bring back one idea. */
export function hintFor(seed: number, data?: MarketSummary, detail: DataDetail = FULL_DETAIL): string {
  const fitting = HINTS.filter(([, ...needs]) => needs.every((need) => offers(need, data, detail)));
  return new Random(seed, "hint").pick(fitting)[0];
}
