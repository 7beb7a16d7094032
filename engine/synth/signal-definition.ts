import { DecayedSum } from "../feature/streaming/decayed-sum.js";
import type { Exchange, FlowListener } from "./exchange.js";

/** A statistic of the visible flow or book, so that a feature can compute it exactly. Its mean is 0. */
export interface Signal extends FlowListener {
  at(time: number): number;
}

export interface SignalDefinition {
  readonly description: string;
  create(exchange: Exchange): Signal;
}

/** A signal that is one decayed count, which `listen` feeds. */
export function counting(halfLifeS: number, listen: (count: DecayedSum) => FlowListener): () => Signal {
  return () => {
    const count = new DecayedSum(halfLifeS);
    return { ...listen(count), at: (time) => count.at(time) };
  };
}
