import { describe, expect, it } from "vitest";
import { bindFeature } from "../../engine/registry/bind-feature.js";
import load from "../../engine/registry/load-module.task.js";
import { consistencyFindings } from "../../sandbox/micro/consistency.js";
import { instrument } from "../../sandbox/micro/instrument.js";
import { lengthOf, type MockRun, runOnMock } from "../../sandbox/micro/mock-run.js";
import { playMarket } from "../../sandbox/mock/mock-market.js";
import { bookStreamOf } from "../support/book-stream.js";
import { streamRows } from "../support/stream-rows.js";
import { corpus, moduleWith } from "./modules.js";

const skipped = new Set<string>();

async function featureOf(source: string) {
  const loaded = await load({ source });
  if (!("module" in loaded)) throw new Error(loaded.message);
  return bindFeature(loaded.module, {}, () => undefined);
}

/** The mock market through the ordinary replay, with no monitor. */
async function replayPlainly(source: string, length: number) {
  const pieces = Array.from(playMarket({ skipped, goesOn: (played) => played < length }), ({ records }) => [
    ...records,
  ]);
  const columns = [{ name: "plain", feature: await featureOf(source) }];
  const rows = new Map<number, number>();
  const summary = await streamRows(
    bookStreamOf("mock", Int32Array.from(pieces.flat())),
    {
      clock: { period: 40e9, maxGapS: 600, maxSpreadBps: "off" },
      columns,
      horizonsS: [],
      targetUnit: "price",
    },
    ({ times, features }) => times.forEach((time, row) => rows.set(time, features[0][row])),
  );
  return { rows, summary };
}

async function runInstrumented(source: string, length: number) {
  const plain = await featureOf(source);
  const feature = { ...plain, module: { ...plain.module, code: instrument(plain.module.code, 1) } };
  return runOnMock({ feature, skipped, period: 40e9, goesOn: (run) => lengthOf(run) < length });
}

it("plays a market in which the real book finds nothing odd, and no price is zero", async () => {
  const { summary, rows } = await replayPlainly(
    moduleWith(`let least = 1000;
      return { onEvent(event) { least = Math.min(least, Math.abs(event.price)); }, value: () => least };`),
    32_768,
  );
  expect(summary.anomalies).toEqual({});
  expect([...rows.values()].at(-1)).toBeGreaterThan(1);
});

describe("instrumented code", () => {
  const awkward = corpus("sound").filter(({ name }) =>
    /^(terse|helper|generator|feature-as|rolling)/.test(name),
  );

  it.each(awkward)("gives the values of $name unchanged", async ({ source }) => {
    const { rows } = await replayPlainly(source, 1024);
    const { landmarks, halt } = await runInstrumented(source, 1024);
    expect(halt).toBeUndefined();
    expect(landmarks.size).toBeGreaterThan(20);
    for (const [time, { value }] of landmarks) expect(value).toBe(rows.get(time));
  });

  it("counts a step for each call and each turn of a loop, and an entry for each number held", async () => {
    const { samples } = await runInstrumented(
      moduleWith(
        "const held = [1, 2, 3]; return { value() { for (let i = 0; i < 9; i++); return held[0]; } };",
      ),
      512,
    );
    const { reading, stateSizes } = samples.at(-1)!;
    expect(reading.steps[2]).toBe(10 * reading.calls[2]);
    // The list itself is an entry too.
    expect(stateSizes.held).toEqual({ entries: 4, line: 3 });
  });
});

// The runtime leaves a feature no way to commit these two faults, so the runs are made up.
describe("runs that disagree", () => {
  function runWith(value: number, length: number): MockRun {
    const reading = { calls: [], steps: [], busiestLine: 1, values: 1, low: value, high: value };
    const landmarks = new Map([[40e9, { value, scenario: "random-stream" }]]);
    return { stretches: [], samples: [{ length, time: length * 1e9, reading, stateSizes: {} }], landmarks };
  }

  it.each([
    ["nondeterministic", [3, 4]],
    ["look-ahead", [1, 1]],
    ["impure-value", [2, 2]],
  ])("are found to be %s", async (rule, reruns) => {
    const rerun = () => Promise.resolve(runWith(reruns.shift()!, 100));
    const findings = await consistencyFindings(runWith(1, 100), runWith(2, 200), rerun, 7);
    expect(findings).toMatchObject([{ rule, line: 7, event: "the row at time 40" }]);
  });
});
