import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { Judge } from "../../../analysis/evidence/judge.js";
import { EventTable } from "../../../analysis/scan/event-table.js";
import { ATTRIBUTE_NAMES } from "../../../analysis/scan/grammar/attributes.js";
import { describeRecipe, idOf } from "../../../analysis/scan/grammar/describe.js";
import { FORMS } from "../../../analysis/scan/grammar/forms.js";
import { MEASURE_NAMES } from "../../../analysis/scan/grammar/measures.js";
import { costOf, flowOf, type Recipe } from "../../../analysis/scan/grammar/recipe.js";
import { CONTEXTS } from "../../../analysis/scan/grammar/states.js";
import { writeModule } from "../../../analysis/scan/grammar/write-module.js";
import { tabulateMarkouts } from "../../../analysis/scan/markouts.js";
import { Screen } from "../../../analysis/scan/screen.js";
import { binOf, EDGES } from "../../../analysis/scan/table/bins.js";
import type { Vocabulary } from "../../../analysis/scan/vocabulary.js";
import { FULL_DETAIL } from "../../../engine/data/records/data-detail.js";
import { CODES, RECORD_WORDS, TRADE } from "../../../engine/data/records/record.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { listDataFiles } from "../../../engine/experiment/list-data-files.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import { marketStream } from "../../../engine/synth/market-stream.js";
import { Gatekeeper } from "../../../sandbox/gatekeeper.js";
import { openRegistry } from "../../../sandbox/open-registry.js";
import { AAPL, hasRealData } from "../../support/prerequisites.js";
import { executor, lab, MARKET } from "../../agent/lab.js";

const { path, workspace } = lab({}, { sample: "1s" });
const registry = await openRegistry(workspace, executor);
const baseline = registry.columns([{ id: "depth_imbalance" }]);
let judge: Judge;
let table: EventTable;
let vocabulary: Vocabulary;

beforeAll(async () => {
  const experiment = await loadExperiment(path);
  judge = await Judge.open({ experiment, files: await listDataFiles(experiment), executor });
  table = await EventTable.open(judge, baseline, baseline);
  vocabulary = await table.vocabulary(FULL_DETAIL);
});

/** Between them they use every attribute that varies, and every stream, form, measure and context. */
function assortment(): Recipe[] {
  const forms = Object.keys(FORMS) as (keyof typeof FORMS)[];
  const flows = ATTRIBUTE_NAMES.flatMap((attribute, i) => {
    const { streams } = vocabulary;
    const has = (name: (typeof streams)[number]) =>
      vocabulary.cuts(name).find((cuts) => cuts.attribute === attribute);
    const stream = [...streams.slice(i % streams.length), ...streams].find(has);
    if (!stream) return [];
    const { edges } = has(stream)!;
    const conditions = [vocabulary.condition(stream, attribute, i % 2 === 0, edges[edges.length >> 1])];
    const flow = flowOf({ stream, conditions, weight: (["count", "root", "size"] as const)[i % 3] }, 8);
    const side = i % 7 === 6 ? "bid" : "signed";
    return {
      ...flow,
      side,
      form: forms[i % forms.length],
      rest: i % 5 === 0 ? 0.5 : 0,
      context: CONTEXTS[i],
    } as Recipe;
  });
  const shapes = MEASURE_NAMES.map(
    (measure, i) =>
      ({
        kind: "shape",
        measure,
        from: i % 3,
        to: (2 + i / 2) | 0,
        side: "signed",
        memory: "now",
        halfLifeS: 8,
      }) as Recipe,
  );
  return [
    ...flows,
    ...shapes,
    { ...shapes[1], memory: "smoothed" } as Recipe,
    { kind: "mid", memory: "shift", halfLifeS: 8 },
    { kind: "feature", id: "depth_imbalance", memory: "shift", halfLifeS: 8 },
    { kind: "feature", id: "depth_imbalance", memory: "now", halfLifeS: 8, context: CONTEXTS[0] },
  ];
}

describe("the event table", () => {
  it("scores each recipe as a replay of its module does", async () => {
    const recipes = assortment();
    const scores = await table.score(recipes, await table.fit([]));
    const modules = await Promise.all(recipes.map((recipe) => loadModule(writeModule(recipe), executor)));
    const replayed = await judge.score(
      modules.map((module) => ({ name: module.id, feature: registry.bind(module) })),
      baseline,
    );
    // The two winsorise differently, and the table averages over rows where a module averages over books.
    const apart = recipes.filter(
      (_, i) => !(Math.abs(scores[i].ic - (replayed[i].partial_correlation?.value ?? 0)) < 0.015),
    );
    expect(apart.map(describeRecipe)).toEqual([]);
    expect(scores.filter(({ ic }) => Math.abs(ic) > 0.03).length).toBeGreaterThan(10);
  });

  it("writes modules that the gatekeeper accepts", async () => {
    const gatekeeper = new Gatekeeper({ executor, registry });
    const streams = vocabulary.streams.map((stream) =>
      flowOf({ stream, conditions: [], weight: "count" }, 8),
    );
    for (const recipe of [...assortment(), ...streams]) {
      const source = writeModule(recipe);
      expect((await gatekeeper.assess(source)).findings, source).toEqual([]);
    }
  });

  it("gives from histograms nearly the t of a column built in full", async () => {
    const fit = await table.fit([]);
    const [[best]] = await new Screen(table, vocabulary).narrow(
      [{ stream: "trades", conditions: [], weight: "count" }],
      fit,
    );
    expect(best.added).toMatchObject({ attribute: expect.stringMatching(/^size/), isHigh: false });
    const [{ t }] = await table.score([best.recipe], fit);
    const roughT = Math.sqrt(2 * (best.evidence + costOf(best.recipe, table.horizonS)));
    expect(roughT / t).toBeGreaterThan(0.6);
    expect(roughT / t).toBeLessThan(1.3);
  });

  it("tabulates markouts by an attribute, over the trades of train and no others", async () => {
    let trades = 0;
    for (const day of [0, 1, 2]) {
      for await (const chunk of marketStream(MARKET, day).chunks) {
        for (let at = 0; at < chunk.length; at += RECORD_WORDS)
          trades += Number(((chunk[at + CODES] >> 16) & 0xff) === TRADE);
      }
    }
    const cells = await tabulateMarkouts(table, vocabulary, { stream: "trades", by: ["size"] });
    // The last horizon of each day has no return.
    const events = cells.reduce((sum, cell) => sum + cell.events, 0);
    expect(events / trades).toBeGreaterThan(0.99);
    expect(events).toBeLessThanOrEqual(trades);
    expect(cells[0]).toMatchObject({ buckets: [{ label: "<2" }] });
    expect(cells[0].t).toBeGreaterThan(5);
    expect(cells[1].markout).toBeLessThan(0);
    await expect(tabulateMarkouts(table, vocabulary, { stream: "quotes", by: [] })).rejects.toThrow(
      /Choose from adds/,
    );
  });

  it("offers nothing that the data cannot show", async () => {
    const attributesOf = (from: Vocabulary, stream: "adds" | "cancels") =>
      from.cuts(stream).map(({ attribute }) => attribute);
    expect(attributesOf(vocabulary, "adds")).not.toContain("age_s");
    expect(attributesOf(vocabulary, "cancels")).toContain("age_s");
    const levels = await table.vocabulary({ ...FULL_DETAIL, orders: false, orderCounts: false });
    expect(attributesOf(levels, "cancels")).not.toContain("age_s");
    expect(levels.measures).toEqual(["depth", "thinnest_level", "thickest_level", "gaps"]);
  });
});

describe.runIf(hasRealData())("on a LOBSTER day", () => {
  it("asks about no amendment that the data never has", async () => {
    const experiment = await loadExperiment(lab({}, { data_paths: [AAPL] }).path);
    const real = await Judge.open({ experiment, files: await listDataFiles(experiment), executor });
    const { streams } = await (await EventTable.open(real, [], [])).vocabulary(FULL_DETAIL);
    expect(streams).toEqual(["adds", "cancels", "trades", "fills", "net_supply"]);
  });
});

it("bins a value so that a cut at any edge agrees with comparing the value itself", () => {
  const value = fc.oneof(
    fc.double({ noNaN: true }),
    fc.constantFrom(...EDGES.slice(2)),
    fc.integer({ min: 0, max: 500 }),
  );
  const agrees = (x: number, edge: number) => binOf(x) >= binOf(edge) === x >= edge;
  fc.assert(fc.property(value, fc.constantFrom(...EDGES.slice(2)), agrees), { seed: 1, numRuns: 2000 });
});

it("does not call most of the orders large", () => {
  const named = (share: number) =>
    idOf(
      flowOf(
        {
          stream: "adds",
          weight: "count",
          conditions: [{ attribute: "size", isHigh: true, edge: 2, share }],
        },
        5,
      ),
    );
  expect([named(0.1), named(0.7)]).toEqual(["large_adds", "non_small_adds"]);
});
