import type { History, PastTrial, TrainFigures } from "../proposers/history.js";
import { identifiersIn } from "./api-reference.js";
import { codeBlock, figure, oneLine, section } from "./markdown.js";
import { withoutData } from "./without-data.js";

const MAX_LEADERS = 8;
const LEADERS_WITH_SOURCE = 2;
const MAX_FAILURES = 10;
const MAX_OBJECTIONS = 10;
/** Two modules that share more of their identifiers than this are variants of one idea. */
const VARIANT_OVERLAP = 0.85;

function describeFigures({
  score,
  correlation,
  partialCorrelation,
  coverage,
  nearest,
}: TrainFigures): string {
  const figures = [
    `score ${score.toFixed(1)}`,
    `correlation ${correlation.toFixed(3)}`,
    `partial ${partialCorrelation.toFixed(3)}`,
    `coverage ${Math.round(coverage * 100)}%`,
  ];
  if (nearest) figures.push(`nearest ${nearest.id} at ${nearest.correlation.toFixed(2)}`);
  return figures.join(", ");
}

export function describeOutcome({ outcome, reason, train }: PastTrial): string {
  if (!train) return oneLine(reason, 300);
  // A weak trial's reason would only repeat its figures.
  const words = outcome === "weak" ? "Too weak for a validation test." : oneLine(reason, 300);
  return `${words} On train: ${describeFigures(train)}.`;
}

export function trialName(trial: PastTrial): string {
  return oneLine(trial.feature?.id ?? `trial ${trial.id}`, 64);
}

function describeTrial(trial: PastTrial): string {
  const idea = trial.feature ? ` ${oneLine(trial.feature.hypothesis, 240)}` : "";
  const first = trial.findings.at(0);
  const outcome = first ? oneLine(`Rejected: [${first.rule}] ${first.message}`, 300) : describeOutcome(trial);
  return `- ${trialName(trial)}:${idea} ${outcome}`;
}

function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((name) => b.has(name)).length;
  return shared / (a.size + b.size - shared);
}

/** The best by training score, with one trial for each idea. */
function leadersOf(trials: readonly PastTrial[]): PastTrial[] {
  const scored = trials.filter(
    (trial) => trial.train && trial.outcome !== "copy" && trial.outcome !== "rejected",
  );
  const leaders: { trial: PastTrial; names: Set<string> }[] = [];
  const refines = (child: PastTrial, parent: PastTrial): boolean =>
    child.move === "refine" && child.parents.includes(parent.id);

  for (const trial of scored.sort((a, b) => (b.train?.score ?? 0) - (a.train?.score ?? 0))) {
    const names = identifiersIn(trial.source);
    const isVariant = leaders.some(
      (held) =>
        refines(trial, held.trial) ||
        refines(held.trial, trial) ||
        overlap(names, held.names) > VARIANT_OVERLAP,
    );
    if (!isVariant) leaders.push({ trial, names });
    if (leaders.length === MAX_LEADERS) break;
  }
  return leaders.map(({ trial }) => trial);
}

function registrySection({ registry }: History, isTerse: boolean, maxChars: number): string {
  const heading = "Already in the registry: these ids are taken, and `uses` can name any of them";
  const lines = registry.map(({ id, params, hypothesis }) => {
    const defaults = Object.entries(params).map(([name, value]) => `${oneLine(name, 64)}=${figure(value)}`);
    return `- ${id}${defaults.length > 0 ? ` (${defaults.join(", ")})` : ""}: ${oneLine(hypothesis, 200)}`;
  });
  const whole = section(heading, lines, Infinity);
  if (!isTerse && whole.length <= maxChars) return whole;
  return section(
    heading,
    [oneLine(registry.map(({ id }) => id).join(", "), maxChars - heading.length - 8)],
    maxChars,
  );
}

/**
 * What the research has found so far, within `maxChars`. The parents of a move are shown elsewhere.
 * `isTerse` leaves out what a model with tools can read for itself.
 */
export function historySections(
  history: History,
  parents: readonly PastTrial[],
  isTerse: boolean,
  maxChars: number,
): string {
  const others = history.trials
    .filter(({ id }) => !parents.some((parent) => parent.id === id))
    .map(withoutData);
  const leaders = leadersOf(others);
  const rest = others.filter((trial) => trial.outcome !== "passed" && !leaders.includes(trial)).reverse();
  const objections = history.objections
    .slice(-MAX_OBJECTIONS)
    .reverse()
    .map(
      (each) => `- ${each.featureId}: ${oneLine(each.hypothesis, 200)} Reason: ${oneLine(each.reason, 400)}`,
    );
  const sources = leaders.slice(0, isTerse ? 0 : LEADERS_WITH_SOURCE).map((trial) => codeBlock(trial.source));
  const older = new Set(
    rest.slice(MAX_FAILURES).flatMap((trial) => (trial.feature ? [trialName(trial)] : [])),
  );

  // Each part may take this share of the room that the earlier ones left.
  const parts: [share: number, render: (room: number) => string][] = [
    [0.5, (room) => registrySection(history, isTerse, room)],
    [0.25, (room) => section("Turned down by a person", objections, room)],
    [
      0.6,
      (room) =>
        section(
          "Best so far (score: partial IC in standard errors)",
          [...leaders.map(describeTrial), ...sources],
          room,
        ),
    ],
    [
      0.8,
      (room) =>
        section("Recent failures, newest first", rest.slice(0, MAX_FAILURES).map(describeTrial), room),
    ],
    [
      1,
      (room) =>
        section(
          "Also tried",
          older.size > 0 ? [oneLine([...older].join(", "), Math.min(room - 20, 2000))] : [],
          room,
        ),
    ],
  ];
  return parts.reduce(
    (text, [share, render]) => text + render(Math.floor(share * (maxChars - text.length))),
    "",
  );
}
