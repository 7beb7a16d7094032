import { formatTable } from "../cli/terminal/output.js";
import type { Arm } from "./plan.js";
import type { CaseResult } from "./run-case.js";

const Z = 1.959964;

/** Wilson's 95% interval for a share. */
export function shareInterval(hits: number, runs: number): [number, number] {
  const centre = hits + Z ** 2 / 2;
  const margin = Z * Math.sqrt((hits * (runs - hits)) / runs + Z ** 2 / 4);
  return [Math.max(0, centre - margin) / (runs + Z ** 2), (centre + margin) / (runs + Z ** 2)];
}

export interface ArmResults {
  readonly arm: Arm;
  readonly results: readonly CaseResult[];
}

/** Whether every run of the arm is in, and their share of promotions is what it must be. */
export function meetsGoal({ arm: { goal, cases }, results }: ArmResults): boolean {
  if (results.length < cases.length) return false;
  const share = results.filter(({ promoted }) => promoted).length / results.length;
  return goal === undefined || ("atMost" in goal ? share <= goal.atMost : share >= goal.atLeast);
}

function verdictOf(armResults: ArmResults): string {
  const { arm, results } = armResults;
  if (results.length < arm.cases.length) return `unfinished: ${results.length} of ${arm.cases.length}`;
  if (arm.goal === undefined) return "";
  const goal =
    "atMost" in arm.goal ? `at most ${100 * arm.goal.atMost}%` : `at least ${100 * arm.goal.atLeast}%`;
  return `${goal}: ${meetsGoal(armResults) ? "met" : "MISSED"}`;
}

export function formatReport(arms: readonly ArmResults[]): string {
  const rows = arms.map((armResults) => {
    const { arm, results } = armResults;
    const share = (counts: (result: CaseResult) => boolean): string => {
      if (results.length === 0) return "-";
      const hits = results.filter(counts).length;
      const [low, high] = shareInterval(hits, results.length).map((bound) => (100 * bound).toFixed(1));
      return `${hits}/${results.length} (${low}–${high}%)`;
    };
    const total = (key: "trialsRun" | "measured" | "validationTests"): string =>
      String(results.reduce((sum, result) => sum + result[key], 0));
    const hasSignal = arm.cases[0].market.signal !== undefined;
    return [
      arm.description,
      share(({ promoted }) => promoted),
      hasSignal ? share(({ promoted, trialsRun }) => promoted && trialsRun <= 50) : "-",
      hasSignal ? share(({ confirmed }) => confirmed) : "-",
      hasSignal ? "-" : share(({ naive }) => naive),
      total("trialsRun"),
      total("measured"),
      total("validationTests"),
      verdictOf(armResults),
    ];
  });
  const header = [
    "markets",
    "promoted",
    "by trial 50",
    "confirmed on test",
    "naive t-test",
    "trials",
    "measured",
    "tests",
    "goal",
  ];
  return [
    `Runs of the built-in search on synthetic markets, with 95% intervals\n${formatTable(header, rows)}`,
    formatRecovery(arms.flatMap(({ results }) => results)),
  ].join("\n\n");
}

/** For each kind and strength of signal, the runs whose promotion the test split confirmed. */
function formatRecovery(results: readonly CaseResult[]): string {
  const nameOf = ({ market }: CaseResult): string => `${market.signal} ${market.strength}`;
  const planted = results.filter(({ market }) => market.signal !== undefined);
  const rows = [...new Set(planted.map(nameOf))].map((name) => {
    const runs = planted.filter((result) => nameOf(result) === name);
    const trials = runs.map(({ confirmed, trialsRun }) => (confirmed ? trialsRun : "-"));
    return [name, `${runs.filter(({ confirmed }) => confirmed).length}/${runs.length}`, trials.join(" ")];
  });
  return formatTable(["signal", "recovered", "at trial"], rows);
}
