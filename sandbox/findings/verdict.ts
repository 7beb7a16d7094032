import type { FeatureModule } from "../../engine/replay/runtime/feature-module.js";

/** In the order in which they run. A candidate with findings in one stage does not reach the next. */
export type Stage = "static" | "load" | "micro-test" | "promotion";

export interface Finding {
  readonly stage: Stage;
  /** A stable name; docs/gatekeeper.md lists them all. */
  readonly rule: string;
  /** What is wrong. */
  readonly message: string;
  /** In the author's TypeScript, from 1. */
  readonly line: number;
  /** What to change. */
  readonly fix: string;
  /** The mock market that set off a micro-test. */
  readonly scenario?: string;
  /** The record or row of that scenario that did, in words. */
  readonly event?: string;
}

export interface Acceptance {
  readonly accepted: true;
  readonly findings: readonly Finding[];
  /** Exactly what was assessed, ready to run or promote. */
  readonly module: FeatureModule;
}

export interface Rejection {
  readonly accepted: false;
  readonly findings: readonly Finding[];
  /** Present if the candidate got as far as loading. */
  readonly module?: FeatureModule;
}

export type Verdict = Acceptance | Rejection;

/** One line of text, for a person or for a model that is to repair its module. */
export function describeFinding({ line, rule, message, scenario, event, fix }: Finding): string {
  const place = scenario ? ` (Scenario ${scenario}${event ? `, ${event}` : ""}.)` : "";
  return `line ${line} [${rule}] ${message}${place} Fix: ${fix}`;
}
