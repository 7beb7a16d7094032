import { join } from "node:path";
import { expect, it } from "vitest";
import { compareModels } from "../../../analysis/models/compare-models.js";
import { walkForwardFolds } from "../../../analysis/models/folds.js";
import { SplitData } from "../../../analysis/splits/split-data.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { mean } from "../../support/statistics.js";
import { experimentIn, flowColumn, NOISE, SIGNAL } from "../evidence/planted-market.js";

/** The manual's figures are of LIFT_MARKETS=100. */
const MARKETS = Number(process.env.LIFT_MARKETS ?? 12);
const STRENGTHS = MARKETS > 12 ? [0, 0.15, 0.3] : [0.3];
const executor = scratchPool({ cacheDirectory: scratchFolder() });

async function liftOn(seed: number, strength: number, days: number) {
  const folder = scratchFolder();
  const signal = strength > 0 ? ({ signal: "small_trades", strength } as const) : {};
  await writeMarket({
    directory: join(folder, "data"),
    seed,
    days,
    durationS: 7200,
    eventRate: 3,
    ...signal,
  });
  const data = await SplitData.open({ ...(await experimentIn(folder)), executor });
  const [{ lift }] = await compareModels(data, { columns, promoted: [columns[1]] }, walkForwardFolds(data));
  return lift!;
}

const columns = [await flowColumn(executor, "noise", NOISE), await flowColumn(executor, "signal", SIGNAL)];

it.each(STRENGTHS)(
  "covers, on two hours of a synthetic market with a signal of %d, the lift that far more data gives",
  async (strength) => {
    const truth = strength > 0 ? (await liftOn(1000, strength, MARKETS)).value : 0;
    const lifts = [];
    for (let seed = 1; seed <= MARKETS; seed++) lifts.push(await liftOn(seed, strength, 1));
    const coverage = mean(lifts.map(({ low, high }) => Number(low <= truth && truth <= high)));
    if (MARKETS > 12) {
      const claimed = mean(lifts.map(({ low }) => Number(low > 0)));
      console.log(
        JSON.stringify({ strength, truth, mean: mean(lifts.map(({ value }) => value)), coverage, claimed }),
      );
    }
    // Three binomial standard errors below the stated rate.
    expect(coverage).toBeGreaterThan(0.95 - 3 * Math.sqrt((0.95 * 0.05) / MARKETS));
  },
  60_000 + MARKETS * 10_000,
);
