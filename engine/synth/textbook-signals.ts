import { imbalance } from "../feature/core/arithmetic.js";
import { DecayedSum } from "../feature/streaming/decayed-sum.js";
import type { SynthLadder } from "./ladder.js";
import { counting, type SignalDefinition } from "./signal-definition.js";

/** In trades. A run feeds on the moves that it causes, so its weight needs a bound. */
const MAX_RUN = 5;

function bestSize({ queues }: SynthLadder): number {
  return queues[0].reduce((total, { size }) => total + size, 0);
}

/** Chosen without sight of the feature search, so that they can measure it. */
export const TEXTBOOK_SIGNALS = {
  // The shorter queue is the likelier to run out first.
  queue_imbalance: {
    description: "the side with more size at its best quote pushes the mid away",
    create: ({ bids, asks }) => ({ at: () => imbalance(bestSize(bids), bestSize(asks)) }),
  },
  // A refill gives away a large trader who is absorbing the flow.
  iceberg_refills: {
    description: "orders that show their size again after a full fill push the mid away from their side",
    create: counting(15, (count) => ({
      onRefill(time, order) {
        count.update(time, order.sign);
      },
    })),
  },
  // An owner who gives up a place in a queue has revised a view of the fair price.
  repricings: {
    description: "the mid follows resting orders, of either side, that their owners move to another price",
    create: counting(7, (count) => ({
      onModify(time, order, price) {
        count.update(time, Math.sign(price - order.price));
      },
    })),
  },
  // A run is the trace of a large order that is being split.
  trade_runs: {
    description: `the mid follows the current run of trades on one side, by its length up to ${MAX_RUN}`,
    create() {
      let run = 0;
      return {
        onTrade(_time, sign) {
          run = run * sign > 0 ? sign * Math.min(MAX_RUN, Math.abs(run) + 1) : sign;
        },
        at: () => run,
      };
    },
  },
  // Pressure on the price is partly temporary: it fades as market makers unload their inventory.
  vwap_gap: {
    description: "the mid returns toward the volume-weighted average price of recent trades",
    create(exchange) {
      const turnover = new DecayedSum(30);
      const volume = new DecayedSum(30);
      return {
        onTrade(time, sign, size) {
          turnover.update(time, exchange.side(-sign).best * size);
          volume.update(time, size);
        },
        at: (time) => (volume.at(time) > 0 ? turnover.at(time) / volume.at(time) - exchange.mid : 0),
      };
    },
  },
} as const satisfies Record<string, SignalDefinition>;
