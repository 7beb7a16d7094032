import {
  appendFileSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { holdout } from "../../agent/harness/holdout.js";
import { stagedPath } from "../../agent/promotion/staging.js";
import { loadExperiment } from "../../engine/experiment/load-experiment.js";
import type { Depth } from "../../review/market/depth.task.js";
import type { MarketOutline } from "../../review/market/market.js";
import type { Window } from "../../review/market/series.js";
import { serveReview } from "../../review/server/serve.js";
import type { TearSheet } from "../../review/sheet/tear-sheet.js";
import type { Subject } from "../../review/views/subject.js";
import { broken, lab, marketFolder, noise, scripted } from "../agent/lab.js";
import { touchstone } from "../support/cli.js";
import { scratchFolder } from "../support/folders.js";
import { serve, withMarkup } from "./reviewed-workspace.js";

// Three files, which are cut by time: the test split begins inside the last.
const data = scratchFolder();
const days = readdirSync(marketFolder)
  .filter((name) => name.endsWith(".zst"))
  .slice(0, 3);
for (const day of days) copyFileSync(join(marketFolder, day), join(data, day));

const bench = lab({ trials: 3, repairs: 0, promotion: "review" }, { data_paths: [data] });
const { workspace } = bench;
const { splits } = await bench.run(scripted([withMarkup, broken, noise(1)]));
const [PASSED, REJECTED, WEAK] = [1, 2, 3];
const { url, send, get, decide } = await serve(bench.context);

const approval = { kind: "approve", trial: PASSED, sourceHash: bench.trials()[0].sourceHash };
const barsOf = async (query: string) =>
  (await get<Window>(`window?${query}&from=0&to=2000&points=2000`)).columns;
const decisions = () => bench.read((ledger) => ledger.decisions.list());

function saveExperiment(name: string, text: string) {
  mkdirSync(workspace.experiments, { recursive: true });
  writeFileSync(join(workspace.experiments, name), text);
}

describe("the server's guards", () => {
  it("listens on loopback, with a token of its own for each launch", async () => {
    const other = await serve(bench.context);
    expect(url.hostname).toBe("127.0.0.1");
    expect(other.url.search).not.toBe(url.search);
    expect((await send("/")).text).not.toContain(url.searchParams.get("token"));
    await expect(serveReview(bench.context, Number(url.port))).rejects.toThrow(
      /is in use. Choose another with --port/,
    );
  });

  it.each<Record<string, string>>([
    { Host: "review.example" },
    { Host: "127.0.0.1.example" },
    { Origin: "http://review.example" },
    { Origin: "http://127.0.0.1:1" },
    { Origin: "null" },
    { "Sec-Fetch-Site": "cross-site" },
  ])("refuses to read or decide with %o", async (headers) => {
    expect((await send("/api/trials", { headers })).status).toBe(403);
    expect((await decide(approval, headers)).status).toBe(403);
    expect(decisions()).toEqual([]);
  });

  it("answers through a tunnel that arrives on another port", async () => {
    const headers = { Host: "localhost:9000", Origin: "http://localhost:9000" };
    expect((await send("/api/trials", { headers })).status).toBe(200);
  });

  it("makes no change without the token", async () => {
    expect((await send("/api/decisions", { body: JSON.stringify(approval) })).status).toBe(403);
    expect((await decide(approval, { Authorization: "Bearer wrong" })).status).toBe(403);
    expect(decisions()).toEqual([]);
  });

  it.each([
    "/../lab.yaml",

    "/api/features/..%2Flab",
    "/api/sheet?feature=../lab",
    "/api/sheet?feature=spread&dataset=../lab.yaml",
    `/api/chart?trial=${PASSED}&kind=time&size=60&file=7`,
  ])("finds nothing at %s", async (path) => {
    expect((await send(path)).status).toBe(404);
  });

  it("refuses a path with encoded dots", async () => {
    expect(await send("/%2e%2e/%2e%2e/package.json")).toEqual({ status: 400, text: "" });
  });

  it("says what is wrong with a bad request", async () => {
    const answers = await Promise.all([
      decide({ kind: "approve", trial: PASSED }),
      decide({ kind: "reject", trial: PASSED, reason: " " }),
      decide({ kind: "restore", feature: "../lab" }),
      send(`/api/chart?trial=${PASSED}&kind=time&size=0`),
      send(`/api/window?trial=${PASSED}&kind=time&size=60&from=0&to=9&points=1000000`),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([400, 400, 400, 400, 400]);
    const causes = [/sourceHash/, /needs a reason/, /not a feature id/, /size/, /points/];
    answers.forEach(({ text }, i) => expect(text).toMatch(causes[i]));
  });

  it("approves neither another hash nor a file that has changed", async () => {
    expect((await decide({ ...approval, sourceHash: "0".repeat(64) })).text).toMatch(/not the one given/);
    appendFileSync(stagedPath(workspace, PASSED), "// An edit.\n");
    expect((await get<Subject>(`trials/${PASSED}`)).edited).toBe(true);
    expect((await decide(approval)).text).toMatch(/has changed since/);
    expect(existsSync(join(workspace.features, "one_lots.ts"))).toBe(false);
    rmSync(stagedPath(workspace, PASSED));
  });

  it.each(["sheet", "nearest", "market", "chart"])("runs no rejected code for its %s", async (route) => {
    await expect(get(`${route}?trial=${REJECTED}&kind=time&size=60`)).rejects.toThrow(
      /its code is never run/,
    );
  });
});

describe("what is drawn", () => {
  it("has the figures that the loop recorded", async () => {
    const { evidence } = await get<Subject>(`trials/${PASSED}`);
    const sheet = await get<TearSheet>(`sheet?trial=${PASSED}`);
    const recorded = [evidence!.train, evidence!.validation!].map(({ figures }) => figures!.horizons[0]);
    expect(sheet.splits.map(({ figures }) => figures.horizons[0])).toEqual(recorded);
    expect(sheet.splits[0].figures.horizons.map(({ horizon_s }) => horizon_s)).toEqual([
      10, 1, 2, 5, 20, 50, 100,
    ]);
    expect(sheet.histogram!.shares.reduce((sum, share) => sum + share)).toBeCloseTo(1);
  });

  it("dates no correlation before the split that it belongs to", async () => {
    const sheet = await get<TearSheet>(`sheet?trial=${PASSED}`);
    expect(splits.validation.from % sheet.spanS).not.toBe(0);
    expect(sheet.splits[1].spans[0].start).toBe(splits.validation.from);
  });

  it("has the rows that `run` writes, and the book that `book` prints", async () => {
    const out = join(scratchFolder(), "out");
    await touchstone(["run", bench.path, "--format", "csv", "--out", out, "--workers", "1"], {
      cwd: workspace.root,
    });
    const table = (csv: string) =>
      csv
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.split(",").map(Number));
    const rows = table(readFileSync(join(out, "rows", readdirSync(join(out, "rows")).sort()[0]), "utf8"));
    const bars = await barsOf("feature=depth_imbalance&kind=mid&size=60&file=0");
    const inBar = rows.filter(([time]) => time / 1e9 > bars.start[7] + 1 && time / 1e9 < bars.end[7] + 1);
    const [mids, values] = [1, 2].map((column) => inBar.map((row) => row[column]));
    expect(inBar).toHaveLength(30);
    expect([bars.open[7], bars.high[7], bars.low[7], bars.close[7]]).toEqual([
      mids[0],
      Math.max(...mids),
      Math.min(...mids),
      mids[29],
    ]);
    expect([bars.valueLow[7], bars.valueHigh[7], bars.value[7]]).toEqual([
      Math.min(...values),
      Math.max(...values),
      values[29],
    ]);

    const printed = table((await touchstone(["book", join(data, days[0]), "--depth", "2"])).stdout);
    const { bids, asks } = await get<Depth>(`depth?trial=${PASSED}&time=${bars.end[7]}`);
    const levels = [bids[0], asks[0], bids[1], asks[1]].flatMap(({ price, size, orders }) => [
      price,
      size,
      orders,
    ]);
    expect(levels).toEqual(printed.findLast(([time]) => time / 1e9 <= bars.end[7])!.slice(1));
  });

  it("follows data that has moved, and says so when it is gone", async () => {
    const moved = join(scratchFolder(), "moved");
    renameSync(data, moved);
    try {
      await expect(get(`sheet?trial=${PASSED}`)).rejects.toThrow(/has moved or changed/);
      const report = await touchstone(["report", "--workers", "1"], { cwd: workspace.root });
      expect(report).toMatchObject({
        exitCode: 0,
        stderr: expect.stringMatching(/one_lots has no tear sheet/),
      });
      saveExperiment("lab.yaml", JSON.stringify({ id: "lab", data_paths: [moved], target_s: [10] }));
      expect((await get<MarketOutline>(`market?trial=${PASSED}`)).files).toHaveLength(3);
    } finally {
      renameSync(moved, data);
    }
  });
});

describe("the seal", () => {
  const shownOf = async (scope: string) =>
    (await get<TearSheet>(`sheet?${scope}`)).splits.map(({ split }) => split);
  const endOf = async (scope: string, bars = "kind=time&size=3600") =>
    (await barsOf(`${scope}&${bars}`)).end.at(-1)!;

  it("ends every kind of bar, and the book, where the test split begins", async () => {
    expect(splits.test.from % 3600).not.toBe(0);
    expect(await shownOf(`trial=${PASSED}`)).toEqual(["train", "validation"]);
    for (const bars of [
      "kind=time&size=3600",
      "kind=mid&size=3600",
      "kind=tick&size=20",
      "kind=renko&size=1",
    ]) {
      const end = await endOf(`trial=${PASSED}`, bars);
      expect(end).toBeGreaterThan(splits.validation.from);
      expect(end).toBeLessThanOrEqual(splits.test.from);
    }
    await expect(get(`depth?trial=${PASSED}&time=${splits.test.from + 1}`)).rejects.toThrow(
      /outside the data/,
    );
  });

  it("lets no trade of the test split into a bar that reaches across its start", async () => {
    const volumeOf = async (size: number) =>
      (await barsOf(`trial=${PASSED}&kind=time&size=${size}&file=2`)).volume.reduce(
        (sum, each) => sum + each,
      );
    expect(await volumeOf(3600)).toBe(await volumeOf(60));
  });

  it("shows only train for a candidate that took no validation test", async () => {
    expect(await shownOf(`trial=${WEAK}`)).toEqual(["train"]);
    expect(await endOf(`trial=${WEAK}`)).toBe(splits.validation.from);
  });

  it("holds under another experiment that cuts the same data elsewhere", async () => {
    const shares = { train: 0.5, validation: 0.5, test: 0 };
    saveExperiment(
      "all.yaml",
      JSON.stringify({ id: "all", data_paths: [data], target_s: [10], splits: shares }),
    );
    expect(await endOf("feature=spread&dataset=experiment-all")).toBe(splits.test.from);
  });

  it("opens for the features that a holdout has scored, and for no others", async () => {
    const open = async () => holdout({ ...bench.context, experiment: await loadExperiment(bench.path) });
    await open();
    expect(await shownOf("feature=depth_imbalance")).toContain("test");
    expect(await shownOf("feature=spread")).not.toContain("test");
    expect((await decide(approval)).status).toBe(200);
    expect(await shownOf(`trial=${PASSED}`)).not.toContain("test");

    const { promoted } = await open();
    const { splits: drawn } = await get<TearSheet>(`sheet?trial=${PASSED}`);
    expect(drawn[2].figures.horizons[0].pearson).toEqual(promoted[0].test.horizons[0].pearson);
    expect(await endOf(`trial=${PASSED}`)).toBeGreaterThan(splits.test.from);

    appendFileSync(join(workspace.features, "one_lots.ts"), "// An edit.\n");
    expect(await shownOf("feature=one_lots")).not.toContain("test");
  });
});
