import type { TrainFigures, TrialFinding } from "../../../agent/proposers/history.js";
import type { Decision } from "../../../agent/ledger/decisions.js";
import type { Trial, TrialDetail } from "../../../agent/ledger/trial.js";
import type { Estimate } from "../../../analysis/statistics/figures.js";
import { formatSigned, formatTime } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";
import { formatInstrumentIcs } from "./instruments.js";
import { formatFacts, formatSpend, TRIAL_STATUS_WORDS } from "./research-summary.js";

const moveOf = ({ move, parents }: Trial): string => [move, parents.join("+")].join(" ").trim();

type Snake<Key> = Key extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${Snake<Rest>}`
  : "";
type SnakeCased<Fields> = { [Key in keyof Fields as Snake<Key>]: Fields[Key] };
type TrialJson<Fields> = Omit<SnakeCased<Fields>, "train"> & { train?: SnakeCased<TrainFigures> };

/** The top level of a ledger record as JSON spells it. What is nested keeps its keys: some are a user's. */
export function snakeCased<Fields extends object>(record: Fields): SnakeCased<Fields> {
  const snake = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const entries = Object.entries(record).map(([key, value]: [string, unknown]) => [snake(key), value]);
  return Object.fromEntries(entries) as SnakeCased<Fields>;
}

export function trialJson<Fields extends Trial>(trial: Fields): TrialJson<Fields> {
  return { ...snakeCased(trial), train: trial.train && snakeCased(trial.train) };
}

/** The figures are those on train. The loop ranks a copy as 0, which is not its t. */
export function formatTrials(trials: readonly Trial[]): string {
  return formatTable(
    ["Trial", "Move", "Feature", "IC", "Partial IC", "t", "Outcome"],
    trials.map((trial) => [
      String(trial.id),
      moveOf(trial),
      trial.feature?.id ?? "-",
      formatSigned(trial.train?.correlation),
      formatSigned(trial.train?.partialCorrelation),
      trial.train && trial.outcome !== "copy" ? trial.train.score.toFixed(1) : "-",
      TRIAL_STATUS_WORDS[trial.status],
    ]),
  );
}

const DONE: Record<Decision["kind"], string> = {
  approve: "approved",
  reject: "rejected",
  retire: "retired",
  restore: "restored",
  undo: "undid",
};

export function formatDecision(decision: Decision): string {
  const { id, kind, featureId, undoes, who, decidedAt, sourceHash, reason } = decision;
  const what = `${DONE[kind]} ${undoes === undefined ? "" : `decision ${undoes} on `}${featureId}`;
  const why = reason ? `: ${reason}` : "";
  return `Decision ${id}: ${what} (source ${sourceHash.slice(0, 12)}), by ${who} at ${formatTime(decidedAt)}${why}`;
}

function formatInterval(estimate?: Estimate | null): string | undefined {
  if (!estimate) return undefined;
  const { value, low, high, t } = estimate;
  return `${formatSigned(value)} (95%: ${formatSigned(low)} to ${formatSigned(high)}, t = ${t.toFixed(1)})`;
}

export function formatFinding({ stage, rule, line, message, fix }: TrialFinding): string {
  return `${line ? `line ${line} ` : ""}[${stage}: ${rule}] ${message}${fix ? ` Fix: ${fix}` : ""}`;
}

export function formatTrial(trial: TrialDetail, proposer: string, decisions: readonly Decision[]): string {
  const { feature, evidence } = trial;
  const { train, validation } = evidence ?? {};
  const params = Object.entries(feature?.params ?? {}).map(([name, value]) => `${name} = ${value}`);
  const sections: [string, string | undefined | false][] = [
    [
      "Instruments",
      [
        ...formatInstrumentIcs([train?.figures], "IC on train"),
        ...formatInstrumentIcs([validation?.figures], "IC on validation"),
      ].join("\n\n"),
    ],
    ["Findings", trial.findings.map(formatFinding).join("\n")],
    ["Decisions", decisions.map(formatDecision).join("\n")],
    ["Source", trial.source],
    ["Source as proposed", trial.proposedSource !== trial.source && trial.proposedSource],
    ["Prompt", trial.prompt],
    ["Reply", trial.reply],
  ];
  const facts = formatFacts([
    ["Feature", feature?.id],
    ["Hypothesis", feature?.hypothesis],
    ["Parameters", params.join(", ")],
    ["Proposer", [proposer, trial.model].filter(Boolean).join(", ")],
    ["Move", moveOf(trial)],
    ["Finished", formatTime(trial.settledAt)],
    ["Spend", formatSpend(trial)],
    ["Source hash", trial.sourceHash],
    ["Train IC", formatInterval(train?.figures?.horizons[0].pearson)],
    ["Train partial", formatInterval(train?.partial_correlation)],
    [
      "Nearest",
      train?.nearest ? `${train.nearest.name} (${formatSigned(train.nearest.correlation)})` : undefined,
    ],
    ["Validation partial", formatInterval(validation?.partial_correlation)],
    ["Validation", validation?.reason],
  ]);
  return [
    `Trial ${trial.id} of run ${trial.runId}: ${TRIAL_STATUS_WORDS[trial.status]}. ${trial.reason}\n${facts}`,
    ...sections.flatMap(([title, text]) => (text ? [`── ${title} ──\n${text.trimEnd()}`] : [])),
  ].join("\n\n");
}
