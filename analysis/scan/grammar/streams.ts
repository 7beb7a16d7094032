import type { Action } from "../../../engine/feature/core/market.js";
import { namesOf, type Snippet } from "./snippet.js";

/** One kind of event, over which a flow is summed. */
export interface Stream {
  readonly words: string;
  readonly reason: string;
  /** In nats: see `costOf`. */
  readonly cost: number;
  /** Built-in features already sum it, so it is seldom news without a condition or a state. */
  readonly isBuiltIn?: boolean;
  readonly needs?: Snippet;
  /** The actions that `skip` and `needs` must see. */
  readonly actions: readonly Action[];
  /** True of every other event. */
  readonly skip: string;
  readonly size: string;
  /** +1 or -1, for a stream that nets two others. */
  readonly direction?: string;
  /** The streams that it nets. */
  readonly nets?: readonly string[];
}

const CHANGE: Snippet = { state: ["const change = new OrderChange();"], watch: ["change.update(event);"] };
/** `OrderChange` tells a cancel from a fill's removal only if it sees all of these. */
const CHANGES = ["cancel", "modify", "fill"] as const;
const NET = {
  needs: CHANGE,
  size: "Math.abs(change.added - change.cancelled)",
  direction: "Math.sign(change.added - change.cancelled)",
};
const TOWARD_MID = "event.sign * (event.price - event.previousPrice)";

const streams = {
  adds: {
    words: "new orders",
    reason: "traders add to the side that they want to be filled on",
    cost: 1.4,
    isBuiltIn: true,
    actions: ["add"],
    skip: 'event.action !== "add"',
    size: "event.size",
  },
  cancels: {
    words: "cancellations",
    reason: "traders withdraw from the side that they expect to be run over",
    cost: 1.4,
    isBuiltIn: true,
    needs: CHANGE,
    actions: CHANGES,
    skip: 'event.action !== "cancel" || change.cancelled === 0',
    size: "change.cancelled",
  },
  trades: {
    words: "trades",
    reason: "those who cross the spread have a view",
    cost: 1.6,
    isBuiltIn: true,
    actions: ["trade"],
    skip: 'event.action !== "trade"',
    size: "event.size",
  },
  fills: {
    words: "fills of resting orders",
    reason: "a resting order is filled when the price is about to pass it",
    cost: 3,
    isBuiltIn: true,
    actions: ["fill"],
    skip: 'event.action !== "fill"',
    size: "event.size",
  },
  size_cuts: {
    words: "cuts in order size",
    reason: "shrinking an order sheds risk without losing its place",
    cost: 3,
    needs: CHANGE,
    actions: CHANGES,
    skip: 'event.action !== "modify" || change.cancelled === 0',
    size: "change.cancelled",
  },
  size_raises: {
    words: "rises in order size",
    reason: "enlarging an order costs its place, which takes conviction",
    cost: 3,
    needs: CHANGE,
    actions: CHANGES,
    skip: 'event.action !== "modify" || change.added === 0',
    size: "change.added",
  },
  advances: {
    words: "moves of orders toward the mid",
    reason: "an order that chases the price is running out of patience",
    cost: 3,
    actions: ["modify"],
    skip: `event.action !== "modify" || !(${TOWARD_MID} > 0)`,
    size: "event.size",
  },
  retreats: {
    words: "moves of orders away from the mid",
    reason: "an order backs away when its owner expects a better price",
    cost: 3,
    actions: ["modify"],
    skip: `event.action !== "modify" || !(${TOWARD_MID} < 0)`,
    size: "event.size",
  },
  refills: {
    words: "iceberg refills",
    reason: "a refill betrays a large hidden order",
    cost: 4,
    needs: CHANGE,
    actions: CHANGES,
    skip: "change.refilled === 0",
    size: "change.refilled",
  },
  net_supply: {
    ...NET,
    words: "additions net of cancellations",
    reason: "liquidity builds on the side that traders trust",
    cost: 2.5,
    isBuiltIn: true,
    actions: ["add", ...CHANGES],
    skip: "change.added === change.cancelled",
    nets: ["adds", "cancels"],
  },
  resizes: {
    ...NET,
    words: "rises net of cuts in order size",
    reason: "traders resize their orders as their view changes",
    cost: 3.5,
    actions: CHANGES,
    skip: 'event.action !== "modify" || change.added === change.cancelled',
    nets: ["size_raises", "size_cuts"],
  },
  reprices: {
    words: "moves of orders toward the mid net of those away",
    reason: "traders move their orders the way that they expect the price to go",
    cost: 3.5,
    actions: ["modify"],
    skip: 'event.action !== "modify" || !(Math.abs(event.price - event.previousPrice) > 0)',
    size: "event.size",
    direction: `Math.sign(${TOWARD_MID})`,
    nets: ["advances", "retreats"],
  },
} satisfies Record<string, Stream>;

export type StreamName = keyof typeof streams;
export const STREAMS: Readonly<Record<StreamName, Stream>> = streams;
export const STREAM_NAMES = namesOf(STREAMS);
