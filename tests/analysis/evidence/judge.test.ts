import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { dropHopeless } from "../../../analysis/evidence/drop-hopeless.js";
import { Judge } from "../../../analysis/evidence/judge.js";
import { METRICS } from "../../../analysis/evidence/passes/passes.js";
import { figuresOf } from "../../../analysis/statistics/figures-of.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { experimentIn, flowColumn, NOISE, PLANTED, SIGNAL } from "./planted-market.js";

const executor = scratchPool({ cacheDirectory: scratchFolder() });
const uncached = scratchPool({ workers: 2 });
const folder = scratchFolder();
let days: readonly string[];
let judge: Judge;
let signal: FeatureColumn;
let noise: FeatureColumn;

const screen = async (by: Judge, candidate: FeatureColumn, held: FeatureColumn[], tested?: FeatureColumn[]) =>
  (await by.screen([candidate], held, tested))[0];
const open = async (root: string, keys = {}) => Judge.open({ ...(await experimentIn(root, keys)), executor });

/** A folder whose data is these days, under these names. */
function copies(files: Record<string, string>) {
  const root = scratchFolder();
  mkdirSync(join(root, "data"));
  for (const [name, path] of Object.entries(files)) copyFileSync(path, join(root, "data", `${name}.dbn.zst`));
  return root;
}

beforeAll(async () => {
  ({ files: days } = await writeMarket({ ...PLANTED, directory: join(folder, "data") }));
  judge = await open(folder);
  signal = await flowColumn(executor, "signal", SIGNAL);
  noise = await flowColumn(executor, "noise", NOISE);
});

describe("the judge", () => {
  it("passes a planted signal, at about its strength", async () => {
    const train = await screen(judge, signal, [noise]);
    expect(train.outcome).toBe("promising");
    expect(Math.abs(train.figures!.horizons[0].pearson!.value - PLANTED.strength)).toBeLessThan(0.1);
    const validation = await judge.validate(signal, [noise], 0.005);
    expect(validation).toMatchObject({ passed: true, alpha: 0.005 });
    expect(validation.r2_added).toBeGreaterThan(0.1);
    expect(JSON.parse(JSON.stringify({ train, validation }))).toEqual({ train, validation });
  });

  it("finds nothing in a feature that adds nothing", async () => {
    expect((await screen(judge, noise, [signal])).outcome).toBe("weak");
    expect((await judge.validate(noise, [signal], 0.005)).passed).toBe(false);
  });

  it("calls a negated and shifted copy a copy, of a baseline feature or of one already tested", async () => {
    const negated = await flowColumn(executor, "negated", SIGNAL, "1e6 - 3 * level");
    for (const evidence of [
      await screen(judge, negated, [noise, signal]),
      await screen(judge, negated, [noise], [signal]),
    ]) {
      expect(evidence).toMatchObject({ outcome: "copy", score: 0, nearest: { name: "signal" } });
      expect(evidence.nearest!.correlation).toBeCloseTo(-1, 5);
    }
  });

  it("scores variants together as it would one by one, and the planted time scale best", async () => {
    const variants = await Promise.all(
      [0.2, 10, 500].map((half_life_s) => flowColumn(executor, "signal", SIGNAL, undefined, { half_life_s })),
    );
    const scores = (await judge.score(variants, [noise])).map(({ score }) => score);
    expect(scores.indexOf(Math.max(...scores))).toBe(1);
    expect(scores[2]).toBe((await screen(judge, variants[2], [noise])).score);
  });

  it("reports a feature that fails, or never varies, and scores the others", async () => {
    const broken = await flowColumn(executor, "broken", NOISE, "book.time > 900 ? [][0].size : level");
    const constant = await flowColumn(executor, "constant", "0");
    const scores = await judge.score([broken, constant, signal], []);
    expect(scores.map(({ score }) => score > 0)).toEqual([false, false, true]);
    expect(await screen(judge, broken, [])).toMatchObject({ outcome: "failed", failure: { cause: "threw" } });
    expect((await screen(judge, constant, [])).reason).toContain("never varies");
  });

  it("refuses to weigh anything against a baseline feature that fails, and names it", async () => {
    const broken = await flowColumn(executor, "broken", SIGNAL, "book.time > 900 ? [][0].size : level");
    await expect(screen(judge, signal, [broken])).rejects.toThrow(/baseline feature broken failed/);
    await expect(judge.validate(signal, [broken], 0.03)).rejects.toThrow(/baseline feature broken failed/);
  });

  it("drops a hopeless candidate and a copy on the first days, and keeps the signal", async () => {
    const copy = await flowColumn(executor, "copy", NOISE, "-2 * level");
    const dropped = await dropHopeless(judge.data, [signal, copy, noise], [], 0.35);
    expect([...dropped.keys()].map(({ name }) => name)).toEqual(["copy", "noise"]);
    expect((await dropHopeless(judge.data, [signal, copy], [noise], 0)).get(copy)?.outcome).toBe("copy");
  });

  it("gives the same bits on two workers with no cache", async () => {
    const other = await Judge.open({ ...(await experimentIn(folder)), executor: uncached });
    expect(await other.validate(signal, [noise], 0.005)).toEqual(
      await judge.validate(signal, [noise], 0.005),
    );
  });

  it("spends no test where validation is too short to pass one", async () => {
    const thin = await open(copies({ only: days[0] }));
    expect(thin.warnings.join()).toContain("needs 400 s of validation data");
    expect((await screen(thin, signal, [])).outcome).toBe("not_enough_evidence");
  });
});

describe("split data", () => {
  it("orders files by their data, not by their names", async () => {
    const renamed = await open(copies(Object.fromEntries(days.map((path, day) => [`file${9 - day}`, path]))));
    expect(renamed.splits).toEqual(judge.splits);
    expect(await screen(renamed, signal, [])).toEqual(await screen(judge, signal, []));
  });

  it("refuses a duplicate file and an overlapping one, naming both", async () => {
    await expect(open(copies({ a: days[0], b: days[0] }))).rejects.toThrow(
      /b\.dbn\.zst covers the same time as .*a\.dbn/,
    );
    const { files } = await writeMarket({ seed: 2, days: 1, durationS: 60, directory: scratchFolder() });
    await expect(open(copies({ a: days[0], b: files[0] }))).rejects.toThrow(/dbn\.zst overlaps .*dbn\.zst/);
  });

  it("purges the longest horizon where a cut falls inside a file, and replays nothing after the cut", async () => {
    const { data, splits } = await open(copies({ only: days[0] }), { target_s: [10, 60] });
    const [{ request }] = data.requests("validation", []);
    expect(request.until).toBeLessThan(BigInt(splits.test.from) * 1_000_000_000n);
    const { result } = await data.sweep(METRICS, "validation", [noise], {});
    // Six minutes less one, at a row a second.
    expect(figuresOf(result!)[0].horizons[0].rows).toBe(300);
  });

  it("says why there are no rows", async () => {
    await expect(open(folder, { start_time: "12:00:00" })).rejects.toThrow(
      /no data to weigh features on.*no rows, because none falls between/,
    );
  });
});
