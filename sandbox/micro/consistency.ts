import { finding, type Rule } from "../findings/rules.js";
import type { Finding } from "../findings/verdict.js";
import { lengthOf, type MockRun } from "./mock-run.js";

interface Difference {
  readonly scenario: string;
  /** Nanoseconds. */
  readonly time: number;
  readonly values: readonly [number, number];
}

/** The first row that differs, in the part of the market that both runs saw. */
function firstDifference(a: MockRun, b: MockRun): Difference | undefined {
  const [endOfA = 0, endOfB = 0] = [a, b].map(({ samples }) => samples.at(-1)?.time);
  const sharedUntil = lengthOf(a) === lengthOf(b) && !a.halt && !b.halt ? Infinity : Math.min(endOfA, endOfB);
  for (const [time, { value, scenario }] of a.landmarks) {
    const other = b.landmarks.get(time);
    if (time >= sharedUntil || !other) continue;
    if (value !== other.value && !Object.is(value, other.value))
      return { scenario, time, values: [value, other.value] };
  }
  return undefined;
}

/**
 * The two runs differ in isolate, length and sample clock, so one comparison tests all three. Only if
 * it fails are more runs needed, to tell which mattered: `rerun` takes the clock of one and the length of the other.
 */
export async function consistencyFindings(
  byEvent: MockRun,
  byClock: MockRun,
  rerun: () => Promise<MockRun>,
  line: number,
): Promise<Finding[]> {
  const difference = firstDifference(byEvent, byClock);
  if (!difference) return [];
  const report = (
    rule: Rule,
    { scenario, time, values }: Difference,
    one: string,
    other: string,
  ): Finding[] => {
    const message = `The same row is ${values[0]} ${one} and ${values[1]} ${other}.`;
    return [finding("micro-test", rule, line, message, { scenario, event: `the row at time ${time / 1e9}` })];
  };

  const cutShort = await rerun();
  const repeated = firstDifference(cutShort, await rerun());
  if (repeated) return report("nondeterministic", repeated, "in one run", "in another");
  const shortened = firstDifference(cutShort, byClock);
  if (shortened) return report("look-ahead", shortened, "if the stream ends soon after", "if it goes on");
  return report(
    "impure-value",
    difference,
    "if value is called at every event",
    "if it is called on a clock",
  );
}
