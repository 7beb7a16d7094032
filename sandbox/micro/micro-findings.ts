import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import { formatWhole } from "../../engine/text/numbers.js";
import { RANDOM_STREAM } from "../mock/mock-market.js";
import { finding, type Rule } from "../findings/rules.js";
import type { Finding } from "../findings/verdict.js";
import { growingState, growingWork } from "./growth.js";
import type { MockHalt, MockRun } from "./mock-run.js";
import { STEP_LIMITS } from "./monitor.js";
import { valueRange, lasts, varies } from "./variety.js";

/** Where each method and field is defined. */
export type HookLines = ReadonlyMap<string, number>;

const RULE_BY_CAUSE: Readonly<Record<FeatureFailure["cause"], Rule>> = {
  threw: "throws",
  "not-a-number": "not-a-number",
  infinite: "infinite",
  shape: "shape",
  "input-failed": "uses",
  timeout: "timeout",
  memory: "memory",
};

export function haltFinding({ failure, stop, scenario, event }: MockHalt, lines: HookLines): Finding {
  const place = { scenario, event };
  if (stop?.limit === "oneCall") {
    const message = `One call was still running after ${formatWhole(STEP_LIMITS.oneCall)} steps.`;
    return finding("micro-test", "timeout", stop.line, message, place);
  }
  if (stop || !failure) {
    const amount =
      stop?.limit === "meanCall"
        ? `${formatWhole(STEP_LIMITS.meanCall)} steps a call`
        : `${formatWhole(STEP_LIMITS.total)} steps on the mock market`;
    const message = `Its hooks take more than ${amount}, too many for a day of data.`;
    return finding("micro-test", "too-slow", stop?.line ?? 1, message, place);
  }
  const { cause, hook = "create", message } = failure;
  const line = failure.line ?? lines.get(hook) ?? 1;
  if (cause !== "threw") return finding("micro-test", RULE_BY_CAUSE[cause], line, message, place);
  const writes = /^TypeError: Cannot .*(#<(BookView|CurrentEvent)>)/.test(message);
  return finding("micro-test", writes ? "writes-to-book" : "throws", line, `${hook} threw ${message}`, place);
}

export function growthFindings({ samples }: MockRun, lines: HookLines): Finding[] {
  const place = { scenario: RANDOM_STREAM, event: `${formatWhole(samples.at(-1)?.length ?? 0)} records in` };
  const state = growingState(samples).map(({ name, line, from, to }) => {
    const field = name.startsWith("this.") ? lines.get(name.split(".")[1]) : undefined;
    const message = `\`${name}\` keeps growing: from ${formatWhole(from)} to ${formatWhole(to)} entries in the later part of the stream.`;
    return finding("micro-test", "growing-memory", field ?? line, message, place);
  });
  const work = growingWork(samples).map(({ name, line, from, to }) => {
    const message = `${name} keeps getting slower: ${formatWhole(from)} steps a call in the first half of the stream, ${formatWhole(to)} in the second.`;
    return finding("micro-test", "growing-time", line, message, place);
  });
  return [...state, ...work];
}

/** A feature that never has a value, loses it for good, or has only one. */
export function varietyFindings(runs: readonly MockRun[], lines: HookLines): Finding[] {
  const stretches = runs.flatMap((run) => run.stretches);
  const length = Math.max(...runs.map(({ samples }) => samples.at(-1)?.length ?? 0));
  const line = lines.get("value") ?? 1;
  const report = (rule: Rule, message: string): Finding[] => [
    finding("micro-test", rule, line, message, {
      scenario: RANDOM_STREAM,
      event: `${formatWhole(length)} records in`,
    }),
  ];
  if (stretches.every(({ values }) => values === 0)) return report("no-value", "value is NaN in every row.");
  if (!lasts(runs)) return report("stuck-at-nan", "value has numbers at first, and then is NaN for good.");
  if (varies(stretches)) return [];
  return report("constant", `Whenever value is not NaN, it is ${valueRange(stretches).low}.`);
}
