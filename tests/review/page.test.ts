import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { beforeAll, describe, expect, it } from "vitest";
import { stagedPath } from "../../agent/promotion/staging.js";
import type { Simulation } from "../../analysis/trading/results/simulation.js";
import type { Window } from "../../review/market/series.js";
import { broken, lab, noise, planted, scripted } from "../agent/lab.js";
import { touchstone } from "../support/cli.js";
import { scratchFolder } from "../support/folders.js";
import { cellsOf, hasChromium, launch, PATIENCE, region, sees, useBrowser, visit } from "./browser.js";
import { MARKUP, withMarkup } from "./reviewed-workspace.js";

const hasStatus = (page: Page, status: string) =>
  page.locator(".title .badge", { hasText: status }).waitFor();

async function decide(page: Page, key: string, verb: string, reason = "") {
  await page.getByRole("button", { name: verb, exact: true }).waitFor();
  await page.keyboard.press(key);
  await page.getByRole("dialog").waitFor();
  await page.keyboard.type(reason);
  await page.keyboard.press("Enter");
}

async function saved(page: Page, button: ReturnType<Page["getByRole"]>, name: string) {
  const path = join(scratchFolder(), name);
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  await download.saveAs(path);
  return path;
}

describe.runIf(hasChromium())("the review page, through a whole review", () => {
  useBrowser();

  const bench = lab(
    { trials: 4, repairs: 0, promotion: "review", review_wait_minutes: 10 },
    { timezone: "America/Chicago", features: undefined },
  );
  const { workspace } = bench;
  const refined = {
    source: planted("one_lots_slow", 11),
    lineage: { move: "refine" as const, parents: [1] },
  };
  const proposer = scripted([{ ...withMarkup, final: true }, broken, noise(1), refined]);
  let address: string;
  let page: Page;
  let running: Promise<unknown>;
  const open = (route: string) => page.goto(new URL(`/#/${route}`, address).href);

  beforeAll(async () => {
    ({ address } = await launch(workspace.root));
    page = await visit(address, "Asia/Tokyo");
    await sees(page, "Nothing waits.");
    running = bench.run(proposer);
  });

  it("queues a candidate as it passes, and shows its evidence with its text as text", async () => {
    await region(page, "Waiting for a decision").getByRole("link", { name: "one_lots" }).waitFor();
    await page.keyboard.press("j");
    await page.keyboard.press("Enter");
    await region(page, "Nearest features").getByRole("link").first().waitFor();
    expect(await page.locator(".hypothesis").textContent()).toContain(MARKUP);
    expect(await region(page, "Source").locator(".line").allTextContents()).toEqual(
      withMarkup.source.trimEnd().split("\n"),
    );
    expect(await region(page, "IC by day").locator("circle").count()).toBe(4);
    expect(await region(page, "Return by quantile").locator("rect").count()).toBe(10);
    await sees(page, "Sealed until");
    await page.keyboard.press("p");
    expect(await region(page, "Reply").locator("pre").textContent()).toBe(withMarkup.reply);
    expect(await page.locator("img").count()).toBe(0);
  });

  it("holds the loop until a decision, whose reason the proposer then gets, and follows the run live", async () => {
    const watcher = await visit(new URL("/#/runs/1", address).href);
    await hasStatus(watcher, "running");
    expect(proposer.asked).toHaveLength(1);
    await decide(page, "r", "Reject", "Too slow to trade.");
    await running;
    expect(proposer.asked[1].history.objections).toMatchObject([
      { featureId: "one_lots", reason: "Too slow to trade." },
    ]);

    await hasStatus(watcher, "finished");
    expect(await region(watcher, "Funnel").locator(".figure").allTextContents()).toEqual([
      "4",
      "3",
      "2",
      "1",
      "1",
      "0",
    ]);
    expect(await region(watcher, "Why the rest fell").textContent()).toContain("Rejected by a person");
    expect(await region(watcher, "Lineage").getByRole("link").allTextContents()).toEqual([
      "one_lots",
      "one_lots_slow",
    ]);
    await region(watcher, "Spend").waitFor();

    // That browser was not given the token.
    await region(watcher, "Lineage").getByRole("link").first().click();
    await decide(watcher, "u", "Undo");
    await sees(watcher, "A decision needs this launch's token.");
    await watcher.close();
  });

  it("shows a refinement's difference from its parent, and a rejected candidate's findings", async () => {
    await open("trials/4");
    await page.getByRole("button", { name: "Diff: trial 1" }).click();
    expect(await page.locator(".line.added").last().textContent()).toBe("  params: { half_life_s: 11 },");
    await open("trials/2");
    expect(await region(page, "Findings").textContent()).toContain("lots");
    await sees(page, "It is rejected, so its code is not run.");
  });

  it("scrolls a table in a narrow window, and does not squeeze its reasons into tall rows", async () => {
    const narrow = await visit(new URL("/#/runs/1", address).href);
    await narrow.setViewportSize({ width: 700, height: 900 });
    const reason = await region(narrow, "Trials").locator(".whole").first().boundingBox();
    expect(reason?.width).toBeGreaterThanOrEqual(200);
    await narrow.close();
  });

  it("sorts, filters and exports a table", async () => {
    await open("trials");
    const all = region(page, "All candidates");
    await all.getByRole("button", { name: "Trial", exact: true }).click();
    expect(await cellsOf(page, "All candidates", 1)).toEqual(["1", "2", "3", "4"]);
    await all.getByLabel("Status").selectOption("weak");
    expect(await cellsOf(page, "All candidates", 3)).toEqual(["lab"]);
    expect(await cellsOf(page, "All candidates", 4)).toEqual(["noise_1"]);
    await all.getByLabel("Status").selectOption("");
    await page.evaluate("document.activeElement.blur()");
    await page.keyboard.press("/");
    await page.keyboard.type("declined one-lot");
    expect(await cellsOf(page, "All candidates", 1)).toEqual(["1"]);
    const csv = readFileSync(
      await saved(page, all.getByRole("button", { name: "CSV" }), "trials.csv"),
      "utf8",
    );
    expect(csv.trim().split("\r\n")).toHaveLength(2);
    expect(csv).toContain(`,"'${MARKUP}"`);
  });

  it("offers no approval of a file that has changed, and approves the original for `run` to use", async () => {
    await open("trials/1");
    await decide(page, "u", "Undo");
    await hasStatus(page, "pending");
    appendFileSync(stagedPath(workspace, 1), "// An edit.\n");
    await sees(page, "has changed since it was measured");
    expect(await page.getByRole("button", { name: "Approve" }).count()).toBe(0);
    rmSync(stagedPath(workspace, 1));

    await decide(page, "a", "Approve");
    await hasStatus(page, "promoted");
    expect(readFileSync(join(workspace.features, "one_lots.ts"), "utf8")).toBe(withMarkup.source);
    const recorded = bench.read((ledger) => ledger.decisions.standing());
    expect(recorded).toMatchObject([
      { kind: "approve", who: "tester", sourceHash: bench.trials()[0].sourceHash },
    ]);

    bench.configure({}, { features: ["one_lots"] });
    const out = join(workspace.root, "out");
    await touchstone(["run", bench.path, "--format", "csv", "--out", out, "--workers", "1"], {
      cwd: workspace.root,
    });
    const [header, ...rows] = readFileSync(
      join(out, "rows", readdirSync(join(out, "rows"))[0]),
      "utf8",
    ).split("\n");
    expect(header).toBe("ts_recv,mid,one_lots,ret_10s");
    expect(new Set(rows.map((row) => row.split(",")[2])).size).toBeGreaterThan(1000);
  });

  it("draws the market, merges bars to fit, and opens them up again on a zoom", async () => {
    const view = () => page.getByLabel("View", { exact: true }).textContent();
    await page.keyboard.press("m");
    await page.getByLabel("File").selectOption("all");
    await page.getByLabel("Bars", { exact: true }).selectOption("mid");
    await page.getByLabel("Time frame").selectOption("1");
    await expect.poll(view, PATIENCE).toMatch(/^(7,\d{3}) of \1 bars, from \1 rows; 16 to a point$/);
    await page.evaluate("document.activeElement.blur()");
    for (let press = 0; press < 4; press++) await page.keyboard.press("+");
    await expect.poll(view, PATIENCE).toMatch(/^4\d\d of 7,\d{3} bars, from 7,\d{3} rows$/);
    await page.keyboard.press("f");
    await expect.poll(view, PATIENCE).toMatch(/16 to a point$/);
    await page.getByRole("link", { name: /TradingView/ }).waitFor();
  });

  it("shows the book at a click, in each zone", async () => {
    await page.getByLabel("File").selectOption("0");
    await page.getByLabel("Time frame").selectOption("60");
    await sees(page, /^6\d of 6\d bars/);
    await page.locator(".stage").click({ position: { x: 400, y: 150 } });
    const book = region(page, "Book");
    await book.getByRole("img", { name: "Cumulative size by price" }).waitFor();
    const [bid, ask] = await book.locator("tbody tr:first-child :is(.up, .down)").allTextContents();
    expect(Number(bid)).toBeLessThan(Number(ask));
    const [, minute] = /2024-01-01 00:(2\d):00 UTC$/.exec((await book.locator("header").textContent())!)!;
    await page.getByLabel("Time zone").selectOption("exchange");
    await book.getByText(`2023-12-31 18:${minute}:00 UTC−6`).waitFor();
    await page.getByLabel("Time zone").selectOption("local");
    await book.getByText(`2024-01-01 09:${minute}:00 UTC+9`).waitFor();
  });

  it("draws every kind of bar, in every style, scale and theme", async () => {
    const drawn = () => page.locator('.stage[aria-busy="false"]').waitFor();
    for (const name of ["Bollinger", "RSI 14", "VWAP"]) await page.getByRole("button", { name }).click();
    for (const kind of ["tick", "volume", "range", "basisPoints", "renko"]) {
      await Promise.all([
        page.waitForResponse(new RegExp(`window.*kind=${kind}&`)),
        page.getByLabel("Bars", { exact: true }).selectOption(kind),
      ]);
      await drawn();
      await page.evaluate("document.activeElement.blur()");
      for (const key of ["c", "s", "t", "]"]) await page.keyboard.press(key);
      await sees(page, /^O \d/);
    }
    expect(await page.getByRole("alert").count()).toBe(0);
    expect(await page.locator("html").getAttribute("data-theme")).toBe("dark");
  });

  it("shows a simulation's equity, and has every fill on the chart", async () => {
    await page.keyboard.press("g");
    await sees(page, "It has not been simulated alone on this data.");
    const trading = { signal: "one_lots", entry_share: 0.1, compare_latencies_ms: [] };
    bench.configure({}, { trading });
    const { stdout } = await touchstone(["simulate", bench.path, "--json", "--workers", "1"], {
      cwd: workspace.root,
    });
    const { fills, volume, net_pnl } = JSON.parse(stdout) as Simulation;
    await page.reload();
    await region(page, "Equity").getByRole("img").waitFor();
    expect(await page.locator(".stat", { hasText: "Fills" }).locator("b").textContent()).toBe(String(fills));

    const [answer] = await Promise.all([page.waitForResponse(/window/), page.keyboard.press("m")]);
    const { bought, sold, equity } = ((await answer.json()) as Window).columns;
    expect(fills).toBeGreaterThan(10);
    expect([...bought, ...sold].reduce((sum, size) => sum + size, 0)).toBe(volume);
    expect(equity.at(-1)).toBe(net_pnl);
    await page.getByRole("button", { name: "Fills", pressed: true }).waitFor();
  });

  it("gives the model the lift that `forecast` prints, and its simulation to no single feature", async () => {
    bench.configure({}, { trading: { signal: "model", entry_share: 0.1, compare_latencies_ms: [] } });
    const command = async (name: string) =>
      JSON.parse(
        (await touchstone([name, bench.path, "--json", "--workers", "1"], { cwd: workspace.root })).stdout,
      );
    const [{ lift, weights }, simulation] = [await command("forecast"), await command("simulate")];
    await open("model");
    expect(await page.locator(".lift b").first().textContent()).toBe(`+${(100 * lift.value).toFixed(2)}%`);
    expect(await region(page, "Weights").locator("code").first().textContent()).toBe(weights[0].name);
    expect(await region(page, "Cumulative out-of-sample gain").locator("path").count()).toBe(3);
    await page.getByLabel("Simulation").selectOption(simulation.name);
    expect(await page.locator(".stat", { hasText: "Fills" }).locator("b").textContent()).toBe(
      String(simulation.fills),
    );
    await open("features/queue_imbalance/trading");
    await sees(page, "It has not been simulated alone on this data.");
  });

  it("shows each day's health, and the markouts of trades by their size", async () => {
    await open("data/trades");
    await region(page, "size").getByRole("img").waitFor();
    expect(await cellsOf(page, "Health", 1)).toEqual([
      "2023-12-31",
      ...[1, 2, 3, 4].map((day) => `2024-01-0${day}`),
    ]);
  });

  it("saves a report that needs no server, and holds no prompt or path", async () => {
    await open("runs/1");
    const path = await saved(page, page.getByRole("button", { name: "Save report" }), "report.html");
    const report = await visit(pathToFileURL(path).href);
    expect(await report.locator(".hypothesis").textContent()).toBe(MARKUP);
    expect(await region(report, "IC by day").locator("circle").count()).toBe(4);
    expect(await cellsOf(report, "Trials", 1)).toEqual(["4", "3", "2", "1"]);
    await region(report, "Weights").getByText("one_lots").waitFor();
    await region(report, "Equity").getByRole("img").waitFor();
    expect(await report.locator("img").count()).toBe(0);
    expect(readFileSync(path, "utf8")).not.toMatch(/A private brief|touchstone é/);
    await report.close();
  });

  it("retires a feature from the registry, and takes that back from the record", async () => {
    await open("features");
    await page.getByRole("link", { name: "one_lots" }).click();
    await decide(page, "x", "Retire", "It faded.");
    await hasStatus(page, "retired");
    expect(existsSync(join(workspace.features, "one_lots.ts"))).toBe(false);
    await page.keyboard.press("4");
    await page.getByRole("button", { name: "Undo decision 4" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Undo" }).click();
    await expect
      .poll(() => cellsOf(page, "Decisions", 2), PATIENCE)
      .toEqual(["undo", "retire", "approve", "undo", "reject"]);
    expect(existsSync(join(workspace.features, "one_lots.ts"))).toBe(true);
  });

  it("sets two runs side by side, each with the lift of its own features", async () => {
    bench.configure({ trials: 1 });
    await bench.run(scripted([noise(2)]));
    await open("runs");
    for (const run of [1, 2]) await page.getByLabel(`Compare run ${run}`).check();
    await page.getByRole("button", { name: "Compare" }).click();
    const lifts = region(page, "Runs side by side").locator("tbody tr:first-child td");
    await expect
      .poll(() => lifts.allTextContents(), PATIENCE)
      .toEqual([expect.stringMatching(/^\+\d+\.\d\d% /), "–"]);
  });
});
