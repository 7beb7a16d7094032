import { DecayedSum } from "../feature/streaming/decayed-sum.js";
import type { SynthLadder, SynthOrder } from "./ladder.js";
import { LATER_SIGNALS } from "./later-signals.js";
import { counting, type SignalDefinition } from "./signal-definition.js";
import { SUBTLE_SIGNALS } from "./subtle-signals.js";

export type { Signal } from "./signal-definition.js";

function frontSize({ queues }: SynthLadder, from: number, to: number): number {
  let size = 0;
  for (let level = from; level <= to; level++) size += queues[level][0].size;
  return size;
}

export const SIGNALS = {
  deep_adds: {
    description: "orders of 8 lots or more, added at level 3 or deeper, push the mid away from their side",
    create: counting(8, (count) => ({
      onAdd(time, order, level) {
        if (level >= 3 && order.size >= 8) count.update(time, order.sign);
      },
    })),
  },
  old_cancels: {
    description: "cancels of orders that rested for 30 s or more pull the mid toward their side",
    create: counting(12, (count) => ({
      onCancel(time, order) {
        if (time - order.joined >= 30) count.update(time, -order.sign);
      },
    })),
  },
  small_trades: {
    description: "the mid follows one-lot trades and moves against the others, which count half",
    create: counting(10, (count) => ({
      onTrade(time, sign, size) {
        count.update(time, size === 1 ? sign : -sign / 2);
      },
    })),
  },
  size_cuts: {
    description: "orders that their owners shrink in place pull the mid toward their side",
    create: counting(5, (count) => ({
      onModify(time, order, price, size) {
        if (price === order.price && size < order.size) count.update(time, -order.sign);
      },
    })),
  },
  front_orders: {
    description: "the side with the larger first orders in its queues at levels 2 to 6 pushes the mid away",
    create: ({ bids, asks }) => ({ at: () => Math.log(frontSize(bids, 2, 6) / frontSize(asks, 2, 6)) }),
  },
  busy_adds: {
    description:
      "adds at the best two levels push the mid away while trading is busy, and pull it while quiet",
    create() {
      const adds = new DecayedSum(6);
      const recentTrades = new DecayedSum(30);
      const usualTrades = new DecayedSum(300);
      return {
        onAdd(time, order, level) {
          if (level <= 1) adds.update(time, order.sign);
        },
        onTrade(time) {
          recentTrades.update(time, 1 / 30);
          usualTrades.update(time, 1 / 300);
        },
        at: (time) => adds.at(time) * (recentTrades.at(time) > usualTrades.at(time) ? 1 : -1),
      };
    },
  },
  amended_cancels: {
    description: "cancels of orders that were amended earlier pull the mid toward their side",
    create: counting(10, (count) => {
      const amended = new WeakSet<SynthOrder>();
      return {
        onModify: (_time, order) => void amended.add(order),
        onCancel(time, order) {
          if (amended.has(order)) count.update(time, -order.sign);
        },
      };
    }),
  },
  ...SUBTLE_SIGNALS,
  ...LATER_SIGNALS,
} as const satisfies Record<string, SignalDefinition>;

export type SignalKind = keyof typeof SIGNALS;
export const SIGNAL_KINDS = Object.keys(SIGNALS) as readonly SignalKind[];
