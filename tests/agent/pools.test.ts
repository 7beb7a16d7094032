import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { dataset } from "../../agent/harness/dataset.js";
import { fitForecast } from "../../agent/harness/forecast.js";
import { holdout } from "../../agent/harness/holdout.js";
import { runInWorkspace } from "../../agent/harness/run-in-workspace.js";
import { simulate } from "../../agent/harness/simulate.js";
import { research } from "../../agent/loop/research.js";
import { readResearchManifest, reproduce } from "../../agent/manifest/reproduce.js";
import { manifestPath } from "../../agent/manifest/research-manifest.js";
import { outlookOf } from "../../agent/study/outlook.js";
import { markoutsOf } from "../../agent/study/scan.js";
import { openStudy } from "../../agent/study/study.js";
import { Explorer } from "../../agent/tools/explorer.js";
import { answerCall } from "../../agent/tools/tools.js";
import { EventTable } from "../../analysis/scan/event-table.js";
import { flowOf } from "../../analysis/scan/grammar/recipe.js";
import { parseExperiment } from "../../engine/experiment/load-experiment.js";
import { loadModule } from "../../engine/registry/load-module.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { workspaceAt } from "../../engine/workspace.js";
import { recordsOf, sharedFile, timeOf } from "../analysis/pools/shared-file.js";
import { scratchFolder } from "../support/folders.js";
import { scratchPool } from "../support/pool.js";

const executor = scratchPool({ cacheDirectory: scratchFolder() });
const SIGNAL = { eventRate: 2, signal: "small_trades" } as const;

const counter = (
  id: string,
  amount: string,
) => `import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "${id}",
  hypothesis: "What ${id} counts moves the mid.",
  create() {
    const sum = new DecayedSum(10);
    return {
      onEvent(event) {
        if (event.action === "trade") sum.update(event.time, ${amount});
      },
      value: (book) => sum.at(book.time),
    };
  },
});
`;
const PLANTED = counter("one_lots", "event.sign * (event.size === 1 ? 1 : -0.5)");

function lab(root: string, keys: object, workspace = workspaceAt(scratchFolder())) {
  const usual = { id: "e", data_paths: ["*.dbn*"], target_s: [10], sample: "2s", features: ["spread"] };
  const all = { ...usual, research: { trials: 1, tune: false }, ...keys };
  const options = {
    experiment: parseExperiment(JSON.stringify(all), join(root, "e.yaml")),
    workspace,
    executor,
  };
  return {
    ...options,
    submit: (source: string) =>
      research({ ...options, proposers: [{ name: "script", propose: async () => ({ source }) }] }),
    async open() {
      const study = await openStudy(options);
      onTestFinished(() => study.close());
      return study;
    },
  };
}

/** The evidence for a module, taken at a fixed level and with no ledger. */
async function weigh(root: string, keys: object, source = PLANTED) {
  const study = await lab(root, keys).open();
  const column = { name: "candidate", feature: study.registry.bind(await loadModule(source, executor)) };
  const { held } = await study.baseline();
  const [train] = await study.judge.screen([column], held);
  return { study, train, validation: await study.judge.validate(column, held, 0.035) };
}

const strong = { ...SIGNAL, strength: 0.3, durationS: 2400 };
const [a, b] = [
  await recordsOf({ ...strong, seed: 1 }),
  await recordsOf({ ...strong, seed: 2 }, { shift: -4000 }),
];

describe("a pool's evidence", () => {
  it("confirms on ten instruments a signal that is too weak for one", async () => {
    // Validation's 1,800 s give one instrument an expected t of 0.1 × √180 = 1.3, and ten one of 4.2.
    const directory = scratchFolder();
    const market = {
      ...SIGNAL,
      strength: 0.1,
      seed: 1,
      days: 1,
      durationS: 6000,
      instruments: 10,
      correlation: 0,
    };
    await writeMarket({ ...market, directory });
    const pool = await lab(directory, { instruments: "all" }).submit(PLANTED);
    const alone = await lab(directory, { data_paths: ["*.book1.*"] }).submit(PLANTED);
    expect([pool.promoted, alone.promoted]).toEqual([["one_lots"], []]);
  });

  it("counts copies of a market once: in the screen, both validation tests, the scan and its markouts", async () => {
    const root = scratchFolder({ "day.dbn": sharedFile({ A: a, B: a, C: a, D: a }) });
    const [one, four] = [await weigh(root, { instrument: "A" }), await weigh(root, { instruments: "all" })];
    expect(four.train.score / one.train.score).toBeCloseTo(1, 2);
    expect(four.validation.partial_correlation!.t / one.validation.partial_correlation!.t).toBeCloseTo(1, 2);
    // The p-value is the larger of two, so it shows the martingale test only where that one decides.
    expect(one.validation.reason).toContain("martingale");
    expect(Math.log(four.validation.p_value!) / Math.log(one.validation.p_value!)).toBeCloseTo(1, 1);

    const [alone, pooled] = await Promise.all(
      [one, four].map(async ({ study }) => {
        const table = await EventTable.open(study.judge, [], []);
        const flow = flowOf({ stream: "trades", weight: "size", conditions: [] }, 10);
        const [{ t }] = await table.score([flow], await table.fit([]));
        const [cell] = await markoutsOf(study, { stream: "trades", by: [] });
        return { t, cell };
      }),
    );
    expect(pooled.t / alone.t).toBeCloseTo(1, 2);
    expect([pooled.cell.events, pooled.cell.t! / alone.cell.t!]).toEqual([
      4 * alone.cell.events,
      expect.closeTo(1, 2),
    ]);
  });

  it("scales each member on train alone", async () => {
    const trainEnd = timeOf(a[0]) + 1_200_000_000_000n;
    const larger = await recordsOf({ ...strong, seed: 2 }, { shift: -4000, sizes: 100 });
    const bySize = counter("by_size", "event.sign * event.size");
    const [usual, changedLater, changedAlways] = await Promise.all(
      [b, b.map((record, i) => (timeOf(record) < trainEnd ? record : larger[i])), larger].map((B) =>
        weigh(scratchFolder({ "day.dbn": sharedFile({ A: a, B }) }), { instruments: "all" }, bySize),
      ),
    );
    expect(changedLater.train).toEqual(usual.train);
    expect(changedAlways.train.score).toBeCloseTo(usual.train.score, 6);
    expect(changedAlways.validation.p_value).toBeCloseTo(usual.validation.p_value!, 6);
  });
});

describe("a pooled study", () => {
  const root = scratchFolder({ "day.dbn": sharedFile({ A: a, B: b, C: a }) });

  it("charges a test to each member, alone or in another pool, and to no other", async () => {
    const { workspace, submit } = lab(root, { instruments: ["A", "B"], evidence: { min_train_t: 0 } });
    const { error_budget } = await submit(counter("unsigned", "Math.sin(event.time)"));
    expect(error_budget.spent).toBeGreaterThan(0);
    const outlook = async (keys: object) => outlookOf(await lab(root, keys, workspace).open());
    const [member, other, outsider] = [
      await outlook({ instrument: "B" }),
      await outlook({ instruments: ["B", "C"] }),
      await outlook({ instrument: "C" }),
    ];
    expect([member.tests, other.tests, outsider.tests]).toEqual([1, 1, 0]);
    expect(other.alpha).toBe(member.alpha);
    expect(member.alpha).toBeLessThan(outsider.alpha);
  });

  it("tells a model's tools of each member", async () => {
    const explorer = new Explorer(await lab(root, { instruments: ["A", "B"] }).open());
    const caller = { explorer: async () => explorer, submit: () => Promise.reject(new Error("Not asked.")) };
    const call = { id: "1", name: "evaluate_many", arguments: JSON.stringify({ sources: [PLANTED] }) };
    const text = await answerCall(caller, call);
    expect(text).toMatch(/IC of one_lots in each instrument: A \+?0\.[1-5]\d, B \+?0\.[1-5]\d\./);
    expect(text).toContain("by volatility");
  });

  it("goes from a promotion to a model, a dataset and the test split, and is reproduced", async () => {
    const pool = lab(root, { instruments: ["A", "B"] });
    expect((await pool.submit(PLANTED)).promoted).toEqual(["one_lots"]);
    const manifest = await readResearchManifest(manifestPath(pool.workspace, 1));
    const uncached = scratchPool();
    expect(await reproduce(manifest, { executor: uncached })).toMatchObject([{ identical: true }]);

    const report = await fitForecast(pool);
    const [first, second] = report.instruments!;
    expect([first.symbol, second.symbol, first.rows + second.rows]).toEqual(["A", "B", report.rows]);

    // B's price is a fifth of A's, so its returns in bps, and its forecasts, are five times as large.
    const out = join(pool.workspace.root, "rows.csv");
    await dataset({ ...lab(root, { instruments: ["A", "B"], forecast: true }, pool.workspace), out });
    const [header, ...rows] = readFileSync(out, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const column = (symbol: string, name: string) =>
      rows.filter((row) => row[1] === symbol).map((row) => Number(row[header.indexOf(name)]));
    const slope = (symbol: string) => {
      const [x, y] = [column(symbol, "forecast_10s"), column(symbol, "ret_10s")];
      return x.reduce((sum, each, i) => sum + each * y[i], 0) / x.reduce((sum, each) => sum + each * each, 0);
    };
    for (const symbol of ["A", "B"]) expect(Math.abs(Math.log(slope(symbol)))).toBeLessThan(Math.log(2));

    const member = lab(
      root,
      { id: "b", instrument: "B", forecast: report.path, features: ["spread", "one_lots"] },
      pool.workspace,
    );
    await runInWorkspace({ ...member, out: join(root, "out"), format: "csv" });
    const own = readFileSync(join(root, "out/rows/day.csv"), "utf8").split("\n").slice(1, 100);
    expect(own.map((line) => Number(line.split(",")[4]))).toEqual(column("B", "forecast_10s").slice(0, 99));

    const { promoted, horizons } = await holdout(pool);
    expect(promoted[0].test.instruments!.map(({ symbol }) => symbol)).toEqual(["A", "B"]);
    expect(horizons[0].instruments).toHaveLength(2);
    await expect(simulate(pool)).rejects.toThrow(
      /trades one book.*`instrument: A` in place of `instruments`/,
    );
  });
});

describe("a related book's files", () => {
  it("show synth's lead to research with no model, and are hashed in its manifest", async () => {
    const directory = scratchFolder();
    const { files } = await writeMarket({
      directory,
      days: 1,
      durationS: 1800,
      eventRate: 2,
      leadS: 2,
      correlation: 0.8,
    });
    const keys = {
      data_paths: ["*.book1.*"],
      related: { leader: { data_paths: ["*.leader.*"] } },
      target_s: [4],
      sample: "1s",
    };
    const pair = lab(directory, keys);
    expect((await research(pair)).promoted).toEqual([expect.stringMatching(/_on_leader$/)]);

    const manifest = await readResearchManifest(manifestPath(pair.workspace, 1));
    expect(await reproduce(manifest, { executor })).toMatchObject([{ identical: true }]);
    writeFileSync(files[0], readFileSync(files[1]));
    await expect(reproduce(manifest, { executor })).rejects.toThrow(
      /No data file has the content that .*leader/,
    );
  });
});
