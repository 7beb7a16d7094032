import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { computeRows } from "../../engine/rows/compute/compute-rows.js";
import { Registry } from "../../engine/registry/registry.js";
import { planFeatures } from "../../engine/replay/runtime/feature-plan.js";
import { findFile } from "../../engine/storage/list-files.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { workspaceAt } from "../../engine/workspace.js";
import { retireFile } from "../../agent/promotion/registry-files.js";
import { scratchFolder } from "../support/folders.js";
import { executor, replay } from "./library.js";
import { ScriptedMarket } from "./scripted-market.js";

function source(id: string, uses: object, create: string) {
  return `import { defineFeature } from "touchstone/feature";
export default defineFeature({ id: "${id}", hypothesis: "A test.", uses: ${JSON.stringify(uses)}, create: ${create} });`;
}

const constant = (id: string, value: number) => source(id, {}, `() => ({ value: () => ${value} })`);
const twice = (id: string, input: string | object) =>
  source(id, { input }, "(_, { input }) => ({ value: (book) => 2 * input.value(book) })");

function workspaceWith(sources: Record<string, string>) {
  const files = Object.entries(sources).map(([id, text]) => [`features/${id}.ts`, text]);
  const workspace = workspaceAt(scratchFolder(Object.fromEntries(files)));
  // These modules are too plain for the gatekeeper, which is not under test here.
  return { workspace, open: () => Registry.open({ workspace, executor, vet: async () => [] }) };
}

describe("a feature that builds on others", () => {
  it("receives its inputs with their own parameters, through several layers", async () => {
    const near = twice("near", { id: "depth_imbalance", params: { depth_levels: 1 } });
    const registry = await workspaceWith({ near, outer: twice("outer", "near") }).open();
    const columns = registry.columns([{ id: "outer" }, { id: "depth_imbalance" }]);
    const { features } = await replay(new ScriptedMarket().at(1).stream(), columns, 1);
    expect([features.outer.at(-1), features.depth_imbalance.at(-1)]).toEqual([(4 * 4) / 12, 10 / 50]);
  });

  it("runs after its input, which sees each event once however many use it", async () => {
    const registry = await workspaceWith({
      adds: source(
        "adds",
        {},
        `() => { let n = 0; return { onEvent() { n++; }, onBook() { n += 10; }, value: () => n }; }`,
      ),
      doubled: twice("doubled", "adds"),
      watcher: source(
        "watcher",
        { adds: "adds" },
        "(_, { adds }) => { let seen = NaN; return { onBook(book) { seen = adds.value(book); }, value: () => seen }; }",
      ),
    }).open();
    const columns = registry.columns([{ id: "watcher" }, { id: "doubled" }, { id: "adds" }]);
    expect(planFeatures(columns, []).bound.map(({ module }) => module.id)).toEqual([
      "adds",
      "watcher",
      "doubled",
    ]);

    const { features } = await replay(
      new ScriptedMarket().at(1).bid(98, 1).ask(103, 1).stream(),
      columns,
      "event",
    );
    const counts = [10, 21, 32];
    expect(features.adds.slice(0, 3)).toEqual(counts);
    expect(features.watcher.slice(0, 3)).toEqual(counts);
    expect(features.doubled.slice(0, 3)).toEqual(counts.map((count) => 2 * count));
  });

  it("is refused if it closes a cycle or names no registered feature", async () => {
    const registry = await workspaceWith({
      hen: twice("hen", "egg"),
      egg: twice("egg", "hen"),
      own: twice("own", "own"),
      orphan: twice("orphan", "nothing"),
    }).open();
    expect(registry.list().filter(({ origin }) => origin === "workspace")).toEqual([]);
    expect(() => registry.bind("egg")).toThrow("egg → hen → egg");
    expect(() => registry.bind("own")).toThrow("own → own");
    expect(() => registry.bind("orphan")).toThrow('builds on "nothing"');
  });

  it("is computed anew, and not recalled from the cache, once its input is edited", async () => {
    const { workspace, open } = workspaceWith({ base: constant("base", 3), top: twice("top", "base") });
    const { files } = await writeMarket({
      directory: workspace.root,
      seed: 1,
      days: 1,
      durationS: 60,
      eventRate: 5,
    });
    const context = { cache: { directory: join(workspace.cache, "columns"), maxBytes: 1e8 }, report() {} };

    async function valuesOfTop() {
      const columns = (await open()).columns([{ id: "top" }]);
      const clock = { period: 1e9, maxGapS: 600 };
      const values = new Set<number>();
      await computeRows(
        { file: (await findFile(files[0]))!, read: {}, clock, columns, horizonsS: [], targetUnit: "bps" },
        context,
        (batch) => batch.features[0].forEach((value) => values.add(value)),
      );
      return [...values];
    }

    expect(await valuesOfTop()).toEqual([6]);
    expect(readdirSync(context.cache.directory)).not.toEqual([]);
    writeFileSync(join(workspace.features, "base.ts"), constant("base", 4));
    expect(await valuesOfTop()).toEqual([8]);
  });

  it("keeps its input from being retired until it is retired itself", async () => {
    const { workspace, open } = workspaceWith({ top: twice("top", "spread") });
    await expect(retireFile(workspace, await open(), "spread")).rejects.toThrow("it is used by top");
    await retireFile(workspace, await open(), "top");
    await retireFile(workspace, await open(), "spread");
    expect((await open()).get("spread")).toBeUndefined();
  });
});
