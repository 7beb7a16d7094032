import type { SynthLadder } from "./ladder.js";
import { counting, type SignalDefinition } from "./signal-definition.js";

/** How many of a side's latest adds a new one is compared with. */
const CLIP_MEMORY = 3;
/** In seconds: the longest gap at which one action still counts as the sequel of another. */
const SEQUEL_S = 1;
/** The deepest level searched for a pocket. The best is left out. */
const POCKET_LEVELS = 6;

/** The size of the thinnest level behind the best, as a share of them all, so that depth itself cancels. */
function thinnestShare({ queues }: SynthLadder): number {
  let least = Infinity;
  let total = 0;
  for (let level = 1; level <= POCKET_LEVELS; level++) {
    const size = queues[level].reduce((sum, order) => sum + order.size, 0);
    least = Math.min(least, size);
    total += size;
  }
  return least / total;
}

/** Effects that no built-in feature computes. */
export const SUBTLE_SIGNALS = {
  // An algorithm that works a large order posts it in equal clips. One lot is too common to tell.
  repeated_clips: {
    description: `adds of 2 lots or more that repeat a size of their side's last ${CLIP_MEMORY} adds push the mid away`,
    create: counting(12, (count) => {
      const bidSizes: number[] = [];
      const askSizes: number[] = [];
      return {
        onAdd(time, { sign, size }) {
          const sizes = sign > 0 ? bidSizes : askSizes;
          if (size >= 2 && sizes.includes(size)) count.update(time, sign);
          if (sizes.push(size) > CLIP_MEMORY) sizes.shift();
        },
      };
    }),
  },
  // A trader who turns from seller to buyer has news, or was only feigning the sale.
  side_flips: {
    description: `the mid follows adds that are the first after a cancel on the other side, within ${SEQUEL_S} s`,
    create: counting(9, (count) => {
      let cancelledAt = -Infinity;
      let cancelledSign = 0;
      return {
        onCancel(time, { sign }) {
          cancelledAt = time;
          cancelledSign = sign;
        },
        onAdd(time, { sign }) {
          if (sign !== cancelledSign && time - cancelledAt <= SEQUEL_S) count.update(time, sign);
          cancelledAt = -Infinity;
        },
      };
    }),
  },
  // The fastest traders are the first to read what a trade means.
  first_responses: {
    description: `the first add or cancel at levels 0 to 4 within ${SEQUEL_S} s of a trade leads the mid: an add pushes, a cancel pulls`,
    create: (exchange) =>
      counting(8, (count) => {
        let tradedAt = -Infinity;
        const respond = (time: number, level: number, direction: number): void => {
          if (level > 4 || time - tradedAt > SEQUEL_S) return;
          count.update(time, direction);
          tradedAt = -Infinity;
        };
        return {
          onTrade(time) {
            tradedAt = time;
          },
          onAdd: (time, order, level) => respond(time, level, order.sign),
          onCancel: (time, order) => respond(time, exchange.side(order.sign).levelOf(order), -order.sign),
        };
      })(),
  },
  // Scheduled executions fire on the whole second, and have more to do. The weights cancel plain buying.
  clock_trades: {
    description:
      "the mid follows trades in the first quarter of a clock second and moves against the others, which count a third",
    create: counting(14, (count) => ({
      onTrade(time, sign) {
        count.update(time, time % 1 < 0.25 ? sign : -sign / 3);
      },
    })),
  },
  // Market makers leave a hole where they fear that the price will run through.
  air_pockets: {
    description: `the mid moves toward the side whose thinnest level holds the smaller share of its levels 1 to ${POCKET_LEVELS}`,
    create: ({ bids, asks }) => ({ at: () => thinnestShare(bids) - thinnestShare(asks) }),
  },
} as const satisfies Record<string, SignalDefinition>;
