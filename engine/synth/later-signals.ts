import type { SynthLadder } from "./ladder.js";
import { counting, type SignalDefinition } from "./signal-definition.js";

/** In seconds: the longest gap between two cancels of one run. */
const RUN_GAP_S = 0.5;
/** The deepest level whose flow counts as quoting near the price. */
const NEAR_LEVEL = 4;
/** The deepest level that counts toward a side's shape. Every side reaches it. */
const SHAPE_LEVEL = 7;

function bestSize({ queues }: SynthLadder): number {
  return queues[0].reduce((sum, order) => sum + order.size, 0);
}

/** The level that holds the most size. Of equal levels, the nearest. */
function wallLevel({ queues }: SynthLadder): number {
  let wall = 0;
  let most = 0;
  for (let level = 0; level <= SHAPE_LEVEL; level++) {
    const size = queues[level].reduce((sum, order) => sum + order.size, 0);
    if (size <= most) continue;
    most = size;
    wall = level;
  }
  return wall;
}

/** By the count of orders, not by size. */
function oneLotShare({ queues }: SynthLadder): number {
  let oneLots = 0;
  let orders = 0;
  for (let level = 0; level <= SHAPE_LEVEL; level++) {
    orders += queues[level].length;
    for (const { size } of queues[level]) if (size === 1) oneLots++;
  }
  return oneLots / orders;
}

/** Chosen without sight of the feature search, as a sample of ordinary effects of flow, shape and state. */
export const LATER_SIGNALS = {
  // Raising an order's size costs its place in the queue, which only a trader who wants more will pay.
  top_ups: {
    description: "orders that their owners enlarge at the same price push the mid away from their side",
    create: counting(11, (count) => ({
      onModify(time, order, price, size) {
        if (price === order.price && size > order.size) count.update(time, order.sign);
      },
    })),
  },
  // A lone cancel is housekeeping, but several in a row on one side are makers fleeing the same risk.
  cancel_runs: {
    description: `cancels that come after the latest cancel, on its side and within ${RUN_GAP_S} s, pull the mid toward that side`,
    create: counting(6, (count) => {
      let cancelledAt = -Infinity;
      let cancelledSign = 0;
      return {
        onCancel(time, { sign }) {
          // Cancels that share an instant are one action, and count once at most.
          const gap = time - cancelledAt;
          if (sign === cancelledSign && gap > 0 && gap <= RUN_GAP_S) count.update(time, -sign);
          cancelledAt = time;
          cancelledSign = sign;
        },
      };
    }),
  },
  // A wall of size close to the price is support: others step in front of it, and it limits their loss.
  near_walls: {
    description: `the mid moves away from the side whose largest level, of levels 0 to ${SHAPE_LEVEL}, is nearer its best`,
    create: ({ bids, asks }) => ({ at: () => wallLevel(asks) - wallLevel(bids) }),
  },
  // Makers who expect to be run over keep a presence on that side, but at the least size allowed.
  token_quotes: {
    description: `the mid moves toward the side with the larger share of one-lot orders at levels 0 to ${SHAPE_LEVEL}`,
    create: ({ bids, asks }) => ({ at: () => oneLotShare(asks) - oneLotShare(bids) }),
  },
  // While the spread is open the price is in doubt, and those who commit or withdraw then have a view.
  wide_spread_flow: {
    description: `while the spread is over a tick, adds at levels 0 to ${NEAR_LEVEL} push the mid away and cancels there pull it`,
    create: (exchange) =>
      counting(8, (count) => {
        // An add inside the spread is at level -1. It is the mid's move itself, and is left out.
        const record = (time: number, level: number, direction: number): void => {
          if (exchange.spread > 1 && level >= 0 && level <= NEAR_LEVEL) count.update(time, direction);
        };
        return {
          onAdd: (time, order) => record(time, exchange.side(order.sign).levelOf(order), order.sign),
          onCancel: (time, order) => record(time, exchange.side(order.sign).levelOf(order), -order.sign),
        };
      })(),
  },
  // Anyone will take a queue that is about to vanish, but to trade against the book's lean takes conviction.
  uphill_trades: {
    description: "the mid follows trades that hit the larger of the two best queues",
    create: (exchange) =>
      counting(10, (count) => ({
        onTrade(time, sign) {
          if (bestSize(exchange.side(-sign)) > bestSize(exchange.side(sign))) count.update(time, sign);
        },
      }))(),
  },
} as const satisfies Record<string, SignalDefinition>;
