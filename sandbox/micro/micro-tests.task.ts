import type { BoundFeature } from "../../engine/replay/runtime/feature-module.js";
import { LANDMARK_NS } from "../mock/mock-exchange.js";
import { RANDOM_STREAM } from "../mock/mock-market.js";
import type { Finding } from "../findings/verdict.js";
import { consistencyFindings } from "./consistency.js";
import { growingState, growingWork, type Sample } from "./growth.js";
import { growthFindings, haltFinding, type HookLines, varietyFindings } from "./micro-findings.js";
import { lengthOf, type MockRun, runOnMock, type RunPlan } from "./mock-run.js";
import { STEP_LIMITS } from "./monitor.js";
import { inRandomStream, lasts, varies } from "./variety.js";

export interface MicroTestInput {
  /** With instrumented code. */
  readonly feature: BoundFeature;
  readonly lines: HookLines;
  /** The largest count that the source names. */
  readonly count: number;
}

// Lengths of the random stream, in records. Most features show all that there is to see in the shortest.
const EVENT_RUN = 2048;
const CLOCK_RUN = 4096;
/** The most that is played just to see a counter or a buffer fill. */
const LONGEST_FILL = 2 ** 17;
/** A little more than there are for each trade. */
const RECORDS_PER_COUNT = 8;
/** How long a feature has to warm up and meet its trigger: about a week of the mock's clock. */
const LONGEST_WAIT = 2 ** 19;
/** How long its windows have to fill. */
const LONGEST_GROWTH = 2 ** 20;
const MAX_ENTRIES_GAINED = 500_000;

const isAlive = (runs: readonly MockRun[]): boolean =>
  lasts(runs) && varies(runs.flatMap((run) => run.stretches));

/** Optional play stops well short of the limit on steps, so it cannot be what rejects a feature. */
function hasStepsToSpare({ reading }: Sample): boolean {
  return reading.steps.reduce((sum, taken) => sum + taken) < STEP_LIMITS.total / 8;
}

function isFilling({ samples }: MockRun, count: number): boolean {
  const last = samples[samples.length - 1];
  const capacity = Math.max(count, ...Object.values(samples[0].stateSizes).map(({ entries }) => entries));
  return last.length < Math.min(RECORDS_PER_COUNT * capacity, LONGEST_FILL) && hasStepsToSpare(last);
}

function mayLevelOff(samples: readonly Sample[]): boolean {
  const state = growingState(samples);
  const gained = state.reduce((sum, { from, to }) => sum + to - from, 0);
  return gained < MAX_ENTRIES_GAINED && state.length + growingWork(samples).length > 0;
}

/** The stream doubles for as long as more of it could change the verdict in the feature's favour. */
function clockRunGoesOn(run: MockRun, byEvent: MockRun, count: number): boolean {
  const length = lengthOf(run);
  if (length < CLOCK_RUN || !Number.isInteger(Math.log2(length))) return true;
  if (isFilling(run, count)) return true;
  if (length < LONGEST_WAIT && !isAlive([byEvent, run])) return true;
  return length < LONGEST_GROWTH && mayLevelOff(run.samples);
}

/** A late starter needs a longer event run, or the comparison of clocks would be of NaN with NaN. */
function eventRunGoesOn(run: MockRun, limit: number): boolean {
  const last = run.samples[run.samples.length - 1];
  const { length } = last;
  if (length < EVENT_RUN) return true;
  const earlier = inRandomStream(run).slice(0, -3);
  return length < limit && hasStepsToSpare(last) && !varies(earlier);
}

/** Runs the candidate on the mock market, and returns all that is wrong with it. */
export default async function microTests({ feature, lines, count }: MicroTestInput): Promise<Finding[]> {
  const findings: Finding[] = [];
  const skipped = new Set<string>();
  const report = (found: Finding): void => {
    if (!findings.some(({ rule, line }) => rule === found.rule && line === found.line)) findings.push(found);
  };

  /** A scenario that ends the run is reported and left out, so that the later ones still get their turn. */
  async function complete(plan: RunPlan): Promise<MockRun | undefined> {
    const run = await runOnMock(plan);
    if (!run.halt) return skipped.has(RANDOM_STREAM) ? undefined : run;
    const { scenario, stop, failure } = run.halt;
    const isExhausted = (stop && stop.limit !== "oneCall") || failure?.cause === "memory";
    const growth = isExhausted && scenario === RANDOM_STREAM ? growthFindings(run, lines) : [];
    (growth.length > 0 ? growth : [haltFinding(run.halt, lines)]).forEach(report);
    // These would only be met again, slowly.
    if (stop || isExhausted || failure?.hook === "create") return undefined;
    skipped.add(scenario);
    return complete(plan);
  }

  const eventPlan = (limit: number): RunPlan => ({
    feature,
    skipped,
    period: "event",
    goesOn: (run) => eventRunGoesOn(run, limit),
  });
  const short = await complete(eventPlan(EVENT_RUN));
  if (!short) return findings;
  const skippedByEvent = skipped.size;
  const clockPlan: RunPlan = {
    feature,
    skipped,
    period: LANDMARK_NS / 2,
    goesOn: (run) => clockRunGoesOn(run, short, count),
  };
  const byClock = await complete(clockPlan);
  if (!byClock) return findings;
  growthFindings(byClock, lines).forEach(report);

  const isEnough = varies(inRandomStream(short)) && skipped.size === skippedByEvent;
  const skippedByClock = skipped.size;
  const byEvent = isEnough ? short : await complete(eventPlan(Math.min(lengthOf(byClock), LONGEST_WAIT)));
  if (!byEvent) return findings;
  // What a feature would have given in the scenarios that it failed is unknown.
  if (skipped.size === 0) varietyFindings([short, byEvent, byClock], lines).forEach(report);
  if (skipped.size === skippedByClock) {
    const rerun = (): Promise<MockRun> =>
      runOnMock({ ...clockPlan, goesOn: (run) => lengthOf(run) < lengthOf(byEvent) });
    (await consistencyFindings(byEvent, byClock, rerun, lines.get("value") ?? 1)).forEach(report);
  }
  return findings;
}
