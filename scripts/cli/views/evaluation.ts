import type { FeatureFigures, InstrumentFigures } from "../../../analysis/statistics/figures.js";
import type { TrialFinding } from "../../../agent/proposers/history.js";
import type { EvaluatedModule } from "../../../agent/study/evaluate-modules.js";
import type { Outlook } from "../../../agent/study/outlook.js";
import { formatSigned } from "../terminal/format.js";
import { formatTable } from "../terminal/output.js";
import { formatInstrumentIcs } from "./instruments.js";
import { formatOutlook } from "./outlook.js";
import { formatFinding } from "./trials.js";

/** Printed as JSON, hence its keys. The figures are of train, and null where there are none. */
export interface CandidateReport {
  readonly file: string;
  readonly id: string | null;
  /** It passed the gate, and ran on the data without fault. */
  readonly accepted: boolean;
  readonly findings: readonly TrialFinding[];
  readonly ic: number | null;
  readonly partial_ic: number | null;
  readonly t: number | null;
  readonly outcome: string;
  readonly reason: string | null;
  /** Its figures are of the first part of train, which was enough to rule it out. */
  readonly dropped_early: boolean;
  /** In a pool, its IC in each member. */
  readonly instruments?: readonly InstrumentFigures[];
}

export function candidateReport(
  file: string,
  { verdict, train, droppedEarly = false }: EvaluatedModule,
): CandidateReport {
  const failure = train?.failure;
  return {
    file,
    id: verdict.module?.id ?? null,
    accepted: verdict.accepted && !failure,
    findings: failure
      ? [{ stage: "replay", rule: failure.cause, message: train.reason, line: failure.line }]
      : verdict.findings,
    ic: train?.figures?.horizons[0].pearson?.value ?? null,
    partial_ic: train?.partial_correlation?.value ?? null,
    t: train?.partial_correlation?.t ?? null,
    outcome: !train || failure ? "rejected" : train.outcome,
    reason: train?.reason ?? null,
    dropped_early: droppedEarly,
    instruments: train?.figures?.instruments,
  };
}

export function formatEvaluation(
  candidates: readonly CandidateReport[],
  outlook: Outlook,
  figures: readonly (FeatureFigures | null | undefined)[] = [],
): string {
  const ranked = candidates.toSorted((a, b) => Math.abs(b.t ?? 0) - Math.abs(a.t ?? 0));
  const table = formatTable(
    ["File", "IC", "Partial IC", "t", "On train"],
    ranked.map(({ file, ic, partial_ic, t, outcome, dropped_early }) => [
      file,
      formatSigned(ic ?? undefined),
      formatSigned(partial_ic ?? undefined),
      formatSigned(t ?? undefined, 1),
      `${outcome.replaceAll("_", " ")}${dropped_early ? ", on its first days" : ""}`,
    ]),
  );
  const notes = ranked.flatMap(({ file, findings, outcome, reason }) =>
    outcome === "copy" || outcome === "not_enough_evidence"
      ? `${file}: ${reason}`
      : findings.map((finding) => `${file}: ${formatFinding(finding)}`),
  );
  const next = ranked.some(({ outcome }) => outcome === "promising")
    ? "\n`touchstone submit` gives a promising module its validation test."
    : "";
  return [table, ...formatInstrumentIcs(figures), notes.join("\n"), `${formatOutlook(outlook)}${next}`]
    .filter(Boolean)
    .join("\n\n");
}
