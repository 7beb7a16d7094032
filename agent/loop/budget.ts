import type { ResearchSettings } from "../../engine/experiment/research-schema.js";
import type { StopReason } from "../ledger/runs.js";
import type { Spend } from "../proposers/proposer.js";

/** Each of these has already outlasted its own retries. */
const MAX_OUTAGES = 3;

/** Where a run stands. Trials and spend include what is in flight. */
export interface BudgetUse extends Spend {
  readonly trialsLeft: number;
  readonly secondsLeft: number;
  readonly sinceLastPass: number;
  readonly rejectionsInARow: number;
  readonly outagesInARow: number;
}

/** What forbids another trial, if anything does. */
export function limitReached(research: ResearchSettings, use: BudgetUse): StopReason | undefined {
  if (use.outagesInARow >= MAX_OUTAGES) return "breaker";
  if (use.trialsLeft <= 0) return "trials";
  if (use.secondsLeft <= 0) return "time";
  if (use.rejectionsInARow >= research.max_failures) return "breaker";
  if (use.sinceLastPass >= (research.patience ?? Infinity)) return "patience";
  return undefined;
}

/** The cap that a request could break at its worst, if there is one. */
export function capInDanger(
  research: ResearchSettings,
  spent: Spend,
  ceiling: Spend,
): StopReason | undefined {
  const breaks = (what: keyof Spend, cap: number = Infinity): boolean =>
    spent[what] >= cap || spent[what] + ceiling[what] > cap;
  if (breaks("tokens", research.max_tokens)) return "tokens";
  if (breaks("dollars", research.max_dollars)) return "dollars";
  return undefined;
}
