import type { SignalKind } from "../../../engine/synth/signals.js";
import { LATER_BODIES } from "./later-features.js";
import { SUBTLE_BODIES } from "./subtle-features.js";

/** The body of `create` for a feature that computes each planted signal from the records alone. */
const BODIES: Readonly<Record<SignalKind, string>> = {
  ...SUBTLE_BODIES,
  ...LATER_BODIES,
  deep_adds: `
    const count = new DecayedSum(8);
    return {
      onEvent({ action, level, size, time, sign }) {
        if (action === "add" && level >= 3 && size >= 8) count.update(time, sign);
      },
      value: (book) => count.at(book.time),
    };`,
  old_cancels: `
    const count = new DecayedSum(12);
    const change = new OrderChange();
    return {
      onEvent(event) {
        change.update(event);
        const withdrawn = event.action === "cancel" && change.cancelled > 0;
        if (withdrawn && event.orderAge >= 30) count.update(event.time, -event.sign);
      },
      value: (book) => count.at(book.time),
    };`,
  small_trades: `
    const count = new DecayedSum(10);
    return {
      onEvent({ action, size, time, sign }) {
        if (action === "trade") count.update(time, size === 1 ? sign : -sign / 2);
      },
      value: (book) => count.at(book.time),
    };`,
  size_cuts: `
    const count = new DecayedSum(5);
    const change = new OrderChange();
    return {
      onEvent(event) {
        change.update(event);
        if (event.action === "modify" && change.cancelled > 0) count.update(event.time, -event.sign);
      },
      value: (book) => count.at(book.time),
    };`,
  front_orders: `
    const total = (at: (level: number) => number): number => at(2) + at(3) + at(4) + at(5) + at(6);
    return {
      value: (book) => Math.log(total((at) => book.bidOrderSize(at, 0)) / total((at) => book.askOrderSize(at, 0))),
    };`,
  amended_cancels: `
    const count = new DecayedSum(10);
    const change = new OrderChange();
    const amended = new Set<number>();
    return {
      onEvent(event) {
        change.update(event);
        const { action, orderNumber } = event;
        const byOwner = change.added + change.cancelled > 0 || event.price !== event.previousPrice;
        if (action === "modify" && byOwner) amended.add(orderNumber);
        if (action === "cancel" && amended.delete(orderNumber) && change.cancelled > 0) count.update(event.time, -event.sign);
      },
      value: (book) => count.at(book.time),
    };`,
  busy_adds: `
    const adds = new DecayedSum(6);
    const recent = new DecayedSum(30);
    const usual = new DecayedSum(300);
    return {
      onEvent({ action, level, time, sign }) {
        if (action === "add" && level <= 1) adds.update(time, sign);
        if (action !== "trade") return;
        recent.update(time, 10);
        usual.update(time, 1);
      },
      value: ({ time }) => adds.at(time) * (recent.at(time) > usual.at(time) ? 1 : -1),
    };`,
};

/** The answer that a search is marked against. No proposer ever sees it. */
export function plantedFeature(kind: SignalKind): string {
  return `import { DecayedSum, defineFeature, OrderChange } from "touchstone/feature";

export default defineFeature({
  id: "planted_${kind}",
  hypothesis: "This is the planted signal.",
  create() {${BODIES[kind]}
  },
});
`;
}
