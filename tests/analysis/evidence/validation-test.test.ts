import { describe, expect, it } from "vitest";
import { Random } from "../../../engine/random.js";
import { NULL_MARKETS, planted } from "./null-markets.js";
import { judgeOf, pValueFor } from "./toy-judge.js";
import { forwardReturns, noise, series, smoothed } from "./toy-rows.js";

const RUNS = 200;
/** Validation is then eleven blocks, one more than the least. */
const FEW_ROWS = 1800;

async function judgesOf(name: string, market: (typeof NULL_MARKETS)[string], rows: number, runs: number) {
  const markets = Array.from({ length: runs }, (_, run) => market(new Random(name, run), rows));
  return Promise.all(markets.map(({ features, target }) => judgeOf(features, target)));
}

async function validateAll(...args: Parameters<typeof judgesOf>) {
  return Promise.all((await judgesOf(...args)).map((judge) => judge.validate()));
}

describe("the validation test", () => {
  it.each(Object.entries(NULL_MARKETS))(
    "keeps its level, on few blocks, against %s",
    async (name, market) => {
      const ps = (await validateAll(name, market, FEW_ROWS, RUNS)).map(({ p_value }) => p_value!);
      expect(ps.every((p) => p > 0 && p < 1)).toBe(true);
      // A test of exactly these levels passes these bounds 99 times in 100.
      expect(ps.filter((p) => p < 0.05).length).toBeLessThanOrEqual(18);
      expect(ps.filter((p) => p < 0.005).length).toBeLessThanOrEqual(4);
    },
  );

  it("needs its martingale: the partial IC alone takes a random walk for mean reversion", async () => {
    const judges = await judgesOf("walk", NULL_MARKETS["the price itself"], FEW_ROWS, 50);
    const runs = await Promise.all(judges.map((judge) => Promise.all([judge.screen(), judge.validate()])));
    const fooled = runs.filter(
      ([train, validation]) =>
        Math.sign(train.partial_correlation!.t) * validation.partial_correlation!.t > 1.8,
    );
    expect(fooled.length).toBeGreaterThan(10);
  });

  it("finds a correlation of 0.2 in two hours of validation data", async () => {
    const runs = await validateAll("planted", planted(0.2), 28_800, 20);
    expect(runs.filter(({ p_value }) => p_value! < 0.005).length).toBeGreaterThanOrEqual(19);
    const meanR2 = runs.reduce((sum, { r2_alone }) => sum + r2_alone!, 0) / runs.length;
    expect(meanR2).toBeGreaterThan(0.03);
    expect(meanR2).toBeLessThan(0.05);
  });

  it("still finds it beside a wild value in the feature and one in the return", async () => {
    const { features, target } = planted(0.3)(new Random("wild"), 28_800);
    features[0][3000] = features[0][25_000] = -1e12;
    target[26_000] = target[4000] = 1e9;
    expect(await pValueFor(features, target)).toBeLessThan(0.001);
  });

  it("fails a feature whose sign on validation is not the one found on train", async () => {
    const { features, target } = planted(0.3)(new Random("flip"), 28_800);
    const flipped = features[0].map((value, row) => (row < 21_600 ? value : -value));
    expect(await pValueFor([flipped], target)).toBeGreaterThan(0.99);
  });

  it("gives no p-value on fewer than ten blocks", async () => {
    const { features, target } = planted(0.4)(new Random("thin"), 1400);
    expect(await pValueFor(features, target)).toBeNull();
  });

  it("measures the partial IC that the textbook formula gives", async () => {
    const random = new Random("partial");
    const [a, b] = [smoothed(noise(random, 40_000), 5), smoothed(noise(random, 40_000), 5)];
    const candidate = series(a.length, (row) => 1e9 + a[row] + b[row]);
    const target = series(a.length, (row) => 2 * a[row] + b[row] + random.normal());
    // Given a, the candidate is b and the target is b plus as much noise.
    const train = await (await judgeOf([a, candidate], target)).screen();
    expect(train.partial_correlation!.value).toBeCloseTo(Math.SQRT1_2, 1);
    expect(train.nearest!.correlation).toBeCloseTo(Math.SQRT1_2, 1);
  });

  it("copes with baseline features that are copies of each other, constant or missing", async () => {
    const random = new Random("degenerate");
    const { features, target } = planted(0.3)(random, 12_000);
    const other = smoothed(noise(random, target.length), 20);
    const held = [other, other.map((value) => -2 * value), other.map(() => 7), other.map(() => NaN)];
    expect(await pValueFor([...held, ...features], target)).toBeCloseTo(
      (await pValueFor([other, ...features], target))!,
      8,
    );
  });

  it("sees that a mix of baseline features is nothing new", async () => {
    const random = new Random("mix");
    const [a, b, c] = [0, 1, 2].map(() => noise(random, 4000));
    const mix = series(4000, (row) => a[row] - b[row] + c[row]);
    const train = await (await judgeOf([a, b, c, mix], forwardReturns(noise(random, 4000)))).screen();
    expect(train.outcome).toBe("copy");
    expect(Math.abs(train.nearest!.correlation)).toBeLessThan(0.7);
  });
});
