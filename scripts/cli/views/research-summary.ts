import type { Status } from "../../../agent/ledger/trial.js";
import type { RunSummary } from "../../../agent/loop/summary.js";
import { describePeriod } from "../../../analysis/splits/splits.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatCount, formatSeconds, formatTime, shortPath } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";

/** In the order of the hurdles. */
export const TRIAL_STATUS_WORDS: Record<Status, string> = {
  rejected: "rejected",
  copy: "copy",
  weak: "weak on train",
  finalist: "finalist",
  superseded: "a relative did better",
  untested: "not enough evidence",
  failed_validation: "failed validation",
  pending: "awaits review",
  declined: "declined in review",
  retired: "retired",
  promoted: "promoted",
};

const STOP_WORDS: Record<RunSummary["stopped_because"], string> = {
  trials: "its trials are done",
  tokens: "another request could pass `max_tokens`",
  dollars: "another request could pass `max_dollars`",
  time: "`max_minutes` is up",
  patience: "`patience` ran out",
  exhausted: "its proposer has nothing left to try",
  breaker: "repeated failures tripped the breaker",
  interrupted: "it was interrupted",
  stop_file: "the workspace has a STOP file",
  error: "of an error",
  closed: "its client left",
  running: "",
  killed: "its process was killed",
};

export function formatSpend({ tokens, dollars }: Pick<RunSummary, "tokens" | "dollars">): string {
  const price = dollars > 0 ? `, $${dollars.toFixed(dollars < 1 ? 4 : 2)}` : "";
  return tokens > 0 ? `${formatCount(tokens)} tokens${price}` : "";
}

/** Labels in a column, leaving out those that have nothing to say. */
export function formatFacts(facts: readonly (readonly [string, string | undefined | false])[]): string {
  const present = facts.filter(([, text]) => text);
  const width = Math.max(...present.map(([label]) => label.length)) + 2;
  return present.map(([label, text]) => `${label.padEnd(width)}${text || ""}`).join("\n");
}

export function formatSummary(summary: RunSummary): string {
  const { run, experiment, proposer, trials, splits, error_budget: budget, stopped_because: stop } = summary;
  const funnel = Object.entries(TRIAL_STATUS_WORDS).flatMap(([status, words]) => {
    const count = summary.statuses[status as Status];
    return count ? [`${words} ${count}`] : [];
  });
  const ending = stop === "running" ? "is running" : `stopped because ${STOP_WORDS[stop]}`;
  const tests = counted(budget.tests, "validation test");
  const openings =
    summary.holdout_openings === 0 ? "sealed" : `holdout openings: ${summary.holdout_openings}`;

  return `Run ${run} of ${experiment}, with the ${proposer} proposer, ${ending}.\n${formatFacts([
    [
      "Trials",
      `${trials} in ${formatSeconds(summary.seconds)}${funnel.length > 0 ? ` (${funnel.join(", ")})` : ""}`,
    ],
    ["Promoted", summary.promoted.join(", ") || "nothing"],
    ["Awaiting review", summary.pending.join(", ")],
    ["Best on train", summary.best_score !== null && `t = ${summary.best_score.toFixed(1)}`],
    ["Spend", formatSpend(summary)],
    [
      "Error budget",
      `${Number(budget.spent.toPrecision(2))} of ${budget.total} spent, on ${tests} of this data`,
    ],
    ["Train", describePeriod(splits.train)],
    ["Validation", describePeriod(splits.validation)],
    ["Test", `${describePeriod(splits.test)} (${openings})`],
    ["Manifest", shortPath(summary.manifest)],
  ])}`;
}

export function formatRuns(summaries: readonly RunSummary[]): string {
  return formatTable(
    ["Run", "Experiment", "Proposer", "Started", "Trials", "Promoted", "Awaiting", "Spend", "Stopped"],
    summaries.map((summary) => [
      String(summary.run),
      summary.experiment,
      summary.proposer,
      formatTime(summary.started_at),
      String(summary.trials),
      String(summary.promoted.length),
      String(summary.pending.length),
      formatSpend(summary) || "-",
      summary.stopped_because,
    ]),
  );
}
