import type { Prices } from "../../engine/experiment/model-schema.js";
import type { Episode, Episodes } from "../ledger/episodes.js";
import type { RunContext, Spend } from "../proposers/proposer.js";
import type { Meter } from "./endpoint.js";
import { dollarsFor, type TokenUsage } from "./wire/usage.js";

/** The run's caps forbid a try of this cost. */
export class OverBudget extends Error {
  readonly ceiling: Spend;

  constructor(ceiling: Spend) {
    super("The run's budget cannot bear the next request.");
    this.ceiling = ceiling;
  }
}

export function spendOf(usage: TokenUsage, prices?: Prices): Spend {
  return { tokens: usage.input + usage.output, dollars: prices ? dollarsFor(usage, prices) : 0 };
}

export function addSpend(a: Spend, b: Spend, times: number = 1): Spend {
  return { tokens: a.tokens + times * b.tokens, dollars: a.dollars + times * b.dollars };
}

/** An episode's spend. A try's ceiling is in the ledger before it is sent, and stays there if no answer comes. */
export class EpisodeMeter implements Meter {
  readonly #episodes: Episodes;
  readonly #id: number;
  readonly #run: RunContext;
  readonly #prices?: Prices;
  #paid: Spend;
  #held?: Spend;
  /** What the last try that ran cost. */
  last?: Spend;

  constructor(episodes: Episodes, { id, tokens, dollars }: Episode, run: RunContext, prices?: Prices) {
    this.#episodes = episodes;
    this.#id = id;
    this.#run = run;
    this.#prices = prices;
    this.#paid = { tokens, dollars };
  }

  get spend(): Spend {
    return this.#held ? addSpend(this.#paid, this.#held) : this.#paid;
  }

  hold(usage: TokenUsage): void {
    const ceiling = spendOf(usage, this.#prices);
    this.save();
    if (!this.#run.affords(ceiling)) throw new OverBudget(ceiling);
    this.#held = ceiling;
    this.save();
  }

  /** It reaches the ledger with the next `save`, so that a reply and its cost can be written together. */
  charge(usage: TokenUsage): void {
    this.last = spendOf(usage, this.#prices);
    this.#paid = addSpend(this.#paid, this.last);
    this.#held = undefined;
  }

  save(): void {
    this.#episodes.setSpend(this.#id, this.spend);
  }
}
