import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeMarket } from "../../engine/synth/write-market.js";
import { workspaceAt } from "../../engine/workspace.js";
import { FeatureScopes } from "../../review/data/feature-scopes.js";
import { isUnsealed } from "../../review/data/seal.js";
import { depthAt, drawChart, marketOutline } from "../../review/market/market.js";
import { ModelResults } from "../../review/model/model-results.js";
import { scratchFolder } from "../support/folders.js";
import { scratchPool } from "../support/pool.js";
import { hasChromium, launch, region, useBrowser, visit } from "./browser.js";

// Two books that copy every move of their leader, three seconds later. Its news takes as long to arrive.
const workspace = workspaceAt(scratchFolder());
const market = { days: 1, durationS: 400, eventRate: 2, instruments: 2, correlation: 1, leadS: 3 };
await writeMarket({ ...market, directory: join(workspace.root, "data") });
mkdirSync(workspace.experiments);
writeFileSync(
  join(workspace.experiments, "pool.yaml"),
  `id: pool
data_paths: [../data/*.book*]
instruments: all
related: { leader: { data_paths: [../data/*.leader.*], delay_ms: 3000 } }
target_s: [1]
sample: 1s
features: [spread]`,
);

describe("the chart of a pool with a related book", () => {
  const executor = scratchPool();
  const scopes = new FeatureScopes(workspace, executor);

  it("is of one member, beside the related book as its rows see it", async () => {
    const scope = await scopes.open({ feature: "spread" });
    const { instruments, related, files } = marketOutline(scope);
    expect([instruments.length, related, files.length]).toEqual([2, ["leader"], 1]);
    const choice = { kind: "mid", size: 1, heikinAshi: false, related: "leader" } as const;
    const [first, { series }] = await Promise.all(
      instruments.map((instrument) => drawChart(scopes, scope, { ...choice, instrument })),
    );
    expect(series.close[0]).not.toBe(first.series.close[0]);
    const gaps = [...series.close].map((mid, bar) => mid - series.related[bar]).filter(Number.isFinite);
    expect([gaps.length > 300, new Set(gaps).size, new Set(series.close).size > 5]).toEqual([true, 1, true]);

    const { bids, asks } = await depthAt(executor, scope, { time: series.end[200], related: "leader" });
    expect((bids[0].price + asks[0].price) / 2).toBe(series.related[200]);
    await expect(drawChart(scopes, scope, { ...choice, related: "toString" })).rejects.toThrow(
      /no related book/,
    );
  });

  it("stays out of the test split until every member's has been opened", async () => {
    const { splits } = (await scopes.dataset()).data;
    const report = { promoted: [{ name: "spread" }] };
    const opening = (symbols: readonly string[]) => ({
      id: 1,
      splits: { ...splits, symbols },
      openedAt: "2024-02-01",
      report,
    });
    expect(isUnsealed([opening(splits.members![0])], splits, "spread", 0)).toBe(false);
    expect(isUnsealed([opening(splits.symbols)], splits, "spread", 0)).toBe(true);
  });

  it("has no simulation, and says how to get one", async () => {
    expect(await new ModelResults(scopes).trading()).toEqual({
      simulations: [],
      problems: [expect.stringContaining("in place of `instruments`")],
    });
  });
});

describe.runIf(hasChromium())("the review page of such a pool", () => {
  useBrowser();

  it("has each member's figures, and draws any of them with the related book", async () => {
    const page = await visit((await launch(workspace.root)).address);
    await page.keyboard.press("2");
    await page.getByRole("link", { name: "spread", exact: true }).click();
    await region(page, "By instrument")
      .getByText(/BOOK2$/)
      .waitFor();
    await page.keyboard.press("m");
    await page.getByLabel("Instrument").selectOption({ index: 1 });
    await page.getByText(/BOOK2: train, validation/).waitFor();
    await page.locator('.stage[aria-busy="false"]').waitFor();
    await page.keyboard.press(".");
    await region(page, "leader, as it is seen then").locator("tbody tr").first().waitFor();
    expect(await page.locator(".stage .legend").textContent()).toMatch(/leader \d{4}\.\d+/);
    await page.close();
  });
});
