import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { simulate } from "../../../agent/harness/simulate.js";
import { listSimulations, readFills } from "../../../analysis/trading/results/store.js";
import type { Simulation } from "../../../analysis/trading/results/simulation.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { pl } from "../../../engine/data/table/polars.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { ESH4, hasRealData } from "../../support/prerequisites.js";
import { executor, lab, marketFolder, noise, planted, scripted } from "../lab.js";

const TICK = 0.25;
const unpredictable = await writeMarket({
  directory: scratchFolder(),
  days: 5,
  durationS: 3600,
  eventRate: 4,
});
const NO_SIGNAL = { data_paths: unpredictable.files };
/** These spare the fitting on train and the other latencies. */
const QUICK = { entry_share: 0.2, compare_latencies_ms: [] };

function bench(features: Record<string, string> = {}) {
  const made = lab();
  const { workspace, path, configure } = made;
  mkdirSync(workspace.features);
  for (const [id, source] of Object.entries(features))
    writeFileSync(join(workspace.features, `${id}.ts`), source);
  const trade = async (trading?: object, keys: object = {}) => {
    configure({}, { ...keys, trading });
    return simulate({ experiment: await loadExperiment(path), workspace, executor });
  };
  return { ...made, trade };
}

const { trade, workspace } = bench({
  one_lots: planted(),
  reversed: planted("reversed", 10, "-event.sign"),
  noise_1: noise(1),
});

describe("on a synthetic market", () => {
  it("loses about the spread and the fees where nothing predicts the mid", async () => {
    const keys = { signal: "noise_1", hold_s: 1, fee_bps: 0.5, ...QUICK, entry_share: 0.4 };
    const result = await trade(keys, NO_SIGNAL);
    const fills = await readFills(workspace, result);
    const halfSpreads = fills.reduce((sum, { price, mid, size }) => sum + Math.abs(price - mid) * size, 0);
    const costs = halfSpreads + result.turnover * 0.5e-4;
    expect(fills.length).toBeGreaterThan(1000);
    expect(halfSpreads / result.volume).toBeGreaterThanOrEqual(TICK / 2);
    expect(halfSpreads / result.volume).toBeLessThan(TICK);
    expect(Math.abs(result.net_pnl / costs + 1)).toBeLessThan(0.1);
    expect(result.sharpe?.deflated).toBeLessThan(0.01);
  });

  it("earns before costs on a planted signal, less when late, and whichever sign the feature has", async () => {
    const result = await trade({ signal: "one_lots", compare_latencies_ms: [60_000] });
    expect(result.gross_pnl).toBeGreaterThan(0.5 * result.spread_cost);
    expect(result.latency.map(({ latency_ms }) => latency_ms)).toEqual([1, 60_000]);
    expect(result.latency[0].net_pnl).toBe(result.net_pnl);
    expect(result.latency[1].gross_pnl).toBeLessThan(result.gross_pnl / 2);

    const reversed = await trade({ signal: "reversed", ...QUICK, entry_share: result.entry_share });
    expect([result.signals[0].direction, reversed.signals[0].direction]).toEqual([1, -1]);
    expect(reversed.gross_pnl / result.gross_pnl).toBeCloseTo(1, 1);
  });

  it.each(["ridge", "logistic", "any", "sharpe"])(
    "earns before costs on that and noise, by %s",
    async (combine) => {
      const result = await trade({ signal: ["one_lots", "noise_1"], combine, ...QUICK });
      expect(result.signals.flatMap(({ features }) => features)).toEqual(["one_lots", "noise_1"]);
      expect(result.gross_pnl).toBeGreaterThan(0);
    },
  );

  it("fits nothing on validation, and takes nothing from the test split", async () => {
    const folder = scratchFolder();
    cpSync(marketFolder, folder, { recursive: true });
    const withDaysReplaced = async (...days: number[]) => {
      for (const day of days)
        copyFileSync(unpredictable.files[day], join(folder, basename(unpredictable.files[day])));
      const keys = { data_paths: [folder], features: ["one_lots", "spread"] };
      const { signals, train, equity, latency } = await trade({ signal: "ridge" }, keys);
      return { fitted: { signals, train }, measured: { equity, latency } };
    };
    const original = await withDaysReplaced();
    expect(await withDaysReplaced(4)).toEqual(original);
    const changed = await withDaysReplaced(3);
    expect(changed.fitted).toEqual(original.fitted);
    expect(changed.measured).not.toEqual(original.measured);
  });

  it("keeps the kill switch tripped from one file to the next, unless it resets daily", async () => {
    const { trade, workspace } = bench();
    const keys = { ...NO_SIGNAL, splits: { train: 0.4, validation: 0.4, test: 0.2 } };
    const daysTraded = async (reset: string) => {
      const result = await trade(
        { signal: "depth_imbalance", limits: { max_loss: 5, reset }, ...QUICK },
        keys,
      );
      const days = new Set(
        (await readFills(workspace, result)).map(({ time_s }) => Math.floor(time_s / 86_400)),
      );
      expect(result.equity.at(-1)?.net_pnl).toBe(result.net_pnl);
      return [days.size, result.halts.length];
    };
    expect([await daysTraded("never"), await daysTraded("daily")]).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  it("prefers an instrument's own slippage, and warns of one that the data lacks", async () => {
    const keys = { signal: "one_lots", slippage: { model: "fixed_ticks", ticks: 1 }, ...QUICK };
    const usual = await trade({ ...keys, slippage_by_instrument: { ESH4: "none" } });
    const [symbol] = usual.splits.symbols;
    const own = await trade({
      ...keys,
      slippage_by_instrument: { [symbol]: { model: "fixed_ticks", ticks: 3 } },
    });
    expect(usual.warnings).toEqual([expect.stringContaining("names ESH4")]);
    expect(own.slippage_cost - usual.slippage_cost).toBe(2 * TICK * usual.volume);
  });

  it("trades a candidate under review, deflated for the ledger's trials", async () => {
    const { trade, run, configure } = bench();
    configure({ trials: 3, promotion: "review" });
    await run(scripted([noise(1), noise(2), planted()]));
    const result = await trade({ signal: "one_lots", ...QUICK });
    expect(result.trials).toBe(3);
    expect(result.sharpe?.expected_best).toBeGreaterThan(0);
    expect(result.warnings).toEqual([expect.stringContaining("one_lots passed research's test")]);
  });

  it.each([
    [undefined, /no `trading:` block/],
    [{ signal: "one_lot" }, /Did you mean one_lots/],
    [{ signal: "runs/models/lab.json" }, /fitted on the validation split too/],
    [{ signal: ["ridge", "spread"] }, /stands alone/],
    [{ signal: "one_lots", stop_limit_ticks: 1 }, /add `stop_ticks`/],
    [{ signal: "one_lots", size: 0.5, ...QUICK }, /whole multiples of 1/],
  ])("refuses %j, and leaves no draft", async (trading, message) => {
    await expect(trade(trading)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message) as string,
    });
    const folder = join(workspace.runs, "simulations");
    expect((existsSync(folder) ? readdirSync(folder) : []).filter((name) => name.startsWith("."))).toEqual(
      [],
    );
  });
});

it.runIf(hasRealData())(
  "trades an hour of ESH4 from the command line, and stores what it prints",
  async () => {
    const { workspace, path, configure } = lab({}, { data_paths: [ESH4], sample: "1s" });
    configure({}, { trading: { signal: "queue_imbalance", order_type: "market", fee_bps: 0.2 } });
    const run = (...flags: string[]) =>
      touchstone(["simulate", path, "--workers", "1", ...flags], { cwd: workspace.root });
    expect((await run()).stdout).toMatch(/net +-\d[^]*It does not pay/);
    const result = JSON.parse((await run("--json")).stdout) as Simulation;
    expect(await listSimulations(workspace)).toEqual({ simulations: [result], problems: [] });

    const frame = pl.readParquet(join(workspace.runs, "simulations", result.name, result.files[0].fills));
    expect([frame.height, frame.getColumn("ts_recv").dtype]).toEqual([
      result.fills,
      pl.Datetime("ns", "UTC"),
    ]);
    const fills = await readFills(workspace, result, { from: -Infinity, to: Infinity });
    const { from, to } = result.splits.validation;
    expect(fills.filter(({ time_s, price }) => time_s < from || time_s >= to || price % TICK !== 0)).toEqual(
      [],
    );
    const cash = fills.reduce(
      (sum, { side, price, size }) => sum + (side === "buy" ? -1 : 1) * price * size,
      0,
    );
    expect(result.net_pnl).toBeCloseTo(cash - 0.2e-4 * result.turnover, 9);
    expect(result.fills).toBeGreaterThan(20);
  },
);
