import { Ledger } from "../../../agent/ledger/ledger.js";
import {
  research,
  type ResearchEvent,
  type ResearchOptions,
  type ResearchResult,
} from "../../../agent/loop/research.js";
import type { RunSummary } from "../../../agent/loop/summary.js";
import { WorkError } from "../../../engine/errors.js";
import { formatSpend, formatSummary, TRIAL_STATUS_WORDS } from "../views/research-summary.js";
import { formatLiftHeadline } from "../views/lift.js";
import { formatNullResult, formatOutlook } from "../views/outlook.js";
import { formatTrials } from "../views/trials.js";
import { note, print, printJson, warn } from "../terminal/output.js";
import { Progress } from "../terminal/progress.js";

/** A longer run shows only the trials that reached validation. */
const MAX_ROWS = 100;

const FLATTERED =
  "The promoted features were chosen on this data, which flatters it. `touchstone holdout` does not.";

const ADVICE: Partial<Record<RunSummary["stopped_because"], string>> = {
  interrupted: "Continue with --resume.",
  stop_file: "Remove STOP, and continue with --resume.",
  tokens: "Raise `max_tokens` or lower `max_output_tokens`, and continue with --resume.",
  dollars: "Raise `max_dollars` or lower `max_output_tokens`, and continue with --resume.",
  time: "Raise `max_minutes`, and continue with --resume.",
};

export type RunResearchOptions = Omit<ResearchOptions, "signal" | "onProgress" | "attended"> & {
  readonly json?: boolean;
};

/** The loop as a command runs it: progress, a clean stop on Ctrl-C, then the table and summary or their JSON. */
export async function runResearch(options: RunResearchOptions): Promise<ResearchResult> {
  const view = new LiveView(options);
  const stop = new AbortController();
  const interrupt = (): void => {
    if (stop.signal.aborted) process.exit(1);
    view.log("Stopping. A second Ctrl-C ends it at once, which also loses nothing that was recorded.");
    stop.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);

  let result: ResearchResult;
  try {
    const attended = process.stderr.isTTY;
    result = await research({
      ...options,
      attended,
      signal: stop.signal,
      onProgress: (event) => view.show(event),
    });
  } catch (error) {
    if (view.hasStarted)
      view.log("The run has stopped, and its trials are kept. Continue with --resume once this is fixed.");
    throw error;
  } finally {
    view.close();
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }

  view.warnOfNew(result);
  if (options.json) printJson(result);
  else print(report(options, result));
  const advice = ADVICE[result.stopped_because];
  if (advice) note(advice);
  if (result.pending.length > 0)
    note(`Decide with \`touchstone approve ${result.pending[0]}\` or \`touchstone reject\`.`);
  if (result.stopped_because === "breaker") {
    throw new WorkError(
      `The breaker tripped. ${result.failure ?? ""}\nContinue with --resume once this is fixed.`,
    );
  }
  return result;
}

function report({ workspace }: RunResearchOptions, summary: ResearchResult): string {
  const all = Ledger.read(workspace, (ledger) => ledger.trials.ofRun(summary.run));
  const shown = all.filter(
    ({ outcome }) => all.length <= MAX_ROWS || outcome === "passed" || outcome === "failed_validation",
  );
  return [
    shown.length > 0 && formatTrials(shown),
    shown.length < all.length && `\`touchstone runs ${summary.run}\` lists all ${all.length} trials.`,
    formatSummary(summary),
    summary.comparison && `${formatLiftHeadline(summary.comparison, "walk-forward")}\n${FLATTERED}`,
    !summary.statuses.promoted && !summary.statuses.pending && formatNullResult(summary),
  ]
    .filter(Boolean)
    .join("\n\n");
}

class LiveView {
  readonly #options: RunResearchOptions;
  #progress?: Progress;
  /** Those that finished before a resumption, which say nothing of today's rate. */
  #earlierTrials = 0;
  #planned = 0;
  #warned = 0;

  constructor(options: RunResearchOptions) {
    this.#options = options;
  }

  get hasStarted(): boolean {
    return this.#progress !== undefined;
  }

  show(event: ResearchEvent): void {
    if (event.kind === "waiting") {
      const { id } = event.trial;
      this.#progress?.stop();
      return note(
        `Waiting for a decision: \`touchstone trial ${id}\`, then \`touchstone approve ${id}\` or \`touchstone reject ${id} --reason …\`.`,
      );
    }
    const { summary } = event;
    this.warnOfNew(summary);
    if (event.kind === "started") {
      this.#planned = event.trials;
      note(formatOutlook(event.outlook));
      if (this.#options.resume && !event.resumed)
        note(`${summary.experiment} has no run to resume, so this is a new one.`);
      const how = event.resumed
        ? `Resuming run ${summary.run} after ${summary.trials} trials`
        : `Starting run ${summary.run}`;
      note(`${how}, with the ${summary.proposer} proposer.`);
      this.#earlierTrials = summary.trials;
      // The scan does its work before the first trial, and then has only a few.
      const mayEndEarly = summary.proposer === "search";
      this.#progress = new Progress({ label: "Research", unit: "trials", mayEndEarly });
    } else if (event.trial.outcome === "passed") {
      this.log(
        `Trial ${event.trial.id}: ${event.trial.feature?.id} passed validation (${TRIAL_STATUS_WORDS[event.trial.status]}).`,
      );
    }
    this.#update(summary);
  }

  warnOfNew({ warnings }: RunSummary): void {
    warnings.slice(this.#warned).forEach(warn);
    this.#warned = warnings.length;
  }

  log(line: string): void {
    if (this.#progress) this.#progress.log(line);
    else note(line);
  }

  close(): void {
    this.#progress?.stop();
  }

  #update(summary: RunSummary): void {
    const { trials, statuses, best_score, promoted, pending } = summary;
    const planned = this.#planned;
    const detail = [
      `${trials}/${planned}`,
      `${trials - (statuses.rejected ?? 0)} accepted`,
      `${promoted.length + pending.length} passed`,
      best_score !== null && `best t ${best_score.toFixed(1)}`,
      formatSpend(summary),
    ];
    const count = trials - this.#earlierTrials;
    this.#progress?.update({
      fraction: count / (planned - this.#earlierTrials),
      count,
      detail: detail.filter(Boolean).join(", "),
    });
  }
}
