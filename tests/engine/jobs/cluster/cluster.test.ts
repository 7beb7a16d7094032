import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { decompressFrame } from "../../../../engine/data/bytes/zstd.js";
import { writeMarket } from "../../../../engine/synth/write-market.js";
import { AnalysisHarness, Cluster, pl, type Rows } from "../../../../index.js";
import { CLI, touchstone } from "../../../support/cli.js";
import { scratchFolder } from "../../../support/folders.js";
import { hasRedis, launch, type Launched, startRedis, startWorker } from "../../../support/redis.js";
import { SECRET_KEY, startS3, type TestStore } from "../../../support/s3.js";

const DAYS = 4;
const SOON = { timeout: 120_000, interval: 100 };
const OWN_FEATURE = `import { defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "own_skew",
  hypothesis: "More size at the best bid than at the best ask is followed by a higher mid.",
  create: () => ({ value: (book) => book.bidSize(0) - book.askSize(0) }),
});
`;
const experiment = (data: string) =>
  `id: e\ndata_paths: [${data}]\ntarget_s: [2]\nsample: 1s\nfeatures: [own_skew, trade_pressure]\nresearch: { trials: 2 }`;

describe.runIf(hasRedis())("a cluster of two workers", () => {
  const files = {
    "features/own_skew.ts": OWN_FEATURE,
    "local.yaml": experiment("data"),
    "s3.yaml": experiment("s3://bucket/data/*.zst"),
  };
  const cwd = scratchFolder(files);
  let redis: Awaited<ReturnType<typeof startRedis>>;
  let store: TestStore;
  let workers: Launched[] = [];
  let days: readonly string[];
  let records: number;

  // With no cache, every job downloads its file, and can be held there.
  const newWorker = () => startWorker(redis.url, { TOUCHSTONE_CACHE_MB: "0", TOUCHSTONE_S3_CACHE_MB: "0" });
  const drive = (out: string, ...flags: string[]) =>
    launch(
      process.execPath,
      [CLI, "run", "s3.yaml", "--redis", redis.url, "--out", `s3://bucket/${out}`, "--json", ...flags],
      { cwd },
    );
  const figuresOf = (metrics: Buffer | undefined) => String(metrics).replace(/"input": ".*\//g, "");

  /** Holds the second day's job in its download, and gives the worker that has it. */
  async function midJob(out: string, ...flags: string[]) {
    // The first download only finds the file's place among the others.
    const { reached, release } = store.hold(basename(days[1]), 1);
    const before = workers.map((worker) => worker.output().length);
    const driver = drive(out, ...flags);
    await reached;
    const started = `Started run-file of s3://bucket/data/${basename(days[1])}`;
    const holder = () => workers.findIndex((worker, at) => worker.output().includes(started, before[at]));
    await expect.poll(holder, SOON).not.toBe(-1);
    return { driver, release, holder: holder() };
  }

  async function expectAsLocal(driver: Launched, out: string) {
    const { exitCode, stdout, stderr } = await driver.ended;
    expect(exitCode, stderr).toBe(0);
    const names = readdirSync(join(cwd, "local/rows"));
    expect(names).toHaveLength(DAYS);
    for (const name of names) {
      expect(
        (await store.get(`${out}/rows/${name}`))?.equals(readFileSync(join(cwd, "local/rows", name))),
        name,
      ).toBe(true);
    }
    expect(figuresOf(await store.get(`${out}/metrics.json`))).toBe(
      figuresOf(readFileSync(join(cwd, "local/metrics.json"))),
    );
    const report = JSON.parse(stdout);
    expect(report).toMatchObject({ complete: true, records, files: { length: DAYS } });
    return report;
  }

  beforeAll(async () => {
    [redis, store] = await Promise.all([startRedis(), startS3()]);
    ({ files: days, records } = await writeMarket({
      directory: join(cwd, "data"),
      days: DAYS,
      durationS: 400,
      eventRate: 3,
      signal: "deep_adds",
      strength: 0.5,
    }));
    for (const day of days) await store.put(`data/${basename(day)}`, readFileSync(day));
    const local = touchstone(["run", "local.yaml", "--out", "local", "--workers", "1"], { cwd });
    workers = await Promise.all([newWorker(), newWorker()]);
    expect((await local).exitCode, (await local).stderr).toBe(0);
  });
  afterAll(async () => {
    await Promise.all(workers.map((worker) => worker.stop()));
    await Promise.all([redis.stop(), store.stop()]);
  });

  it("gives a local run's bits from S3, in whatever order jobs finish, and passes no secret", async () => {
    const client = new Redis(redis.url);
    const monitor = await client.monitor();
    let traffic = "";
    monitor.on("monitor", (_, args: string[]) => {
      // Jobs and outcomes are zstd frames in base64.
      const frames = args.flatMap((arg) => arg.match(/KLUv\/[\w+/=]+/g) ?? []);
      traffic += [...args, ...frames.map((frame) => decompressFrame(Buffer.from(frame, "base64")))].join();
    });
    const { driver, release, holder } = await midJob("equal");
    await expect.poll(() => workers[1 - holder].output(), SOON).toContain("Finished run-file");
    release();
    await expectAsLocal(driver, "equal");

    expect(traffic).toContain("own_skew");
    const written = [
      traffic,
      driver.output(),
      ...workers.map((worker) => worker.output()),
      await store.get("equal/manifest.json"),
    ];
    for (const text of written) expect(String(text).includes(SECRET_KEY)).toBe(false);
    expect(await client.keys("touchstone:*:????????-????-*")).toEqual([]);
    for (const each of [client, monitor]) each.disconnect();
  });

  it("computes a user's own statistic of their own transform", async () => {
    class Extremes {
      readonly column = "scaled";
      map = (rows: Rows) => ({
        count: BigInt(rows.frame.height),
        first: rows.values(this.column).slice(0, 2),
      });
      reduce = (a: ReturnType<Extremes["map"]>, b: typeof a) => ({
        count: a.count + b.count,
        first: a.first,
      });
      result = (state: ReturnType<Extremes["map"]>) => [state.count, ...state.first];
    }
    const factor = 3;
    const analysis = (await AnalysisHarness.open("s3://bucket/equal")).addExperiment("scaled", (rows) =>
      rows.withColumns(pl.col("own_skew").mul(factor).alias("scaled")),
    );
    const executor = await Cluster.connect(redis.url);
    expect(executor.concurrency).toBe(2);
    const { overall } = await analysis
      .computeGlobalMetric("scaled", new Extremes(), { executor })
      .finally(() => executor.close());
    const skew = (await (await AnalysisHarness.open(join(cwd, "local"))).getExperiment().collect()).getColumn(
      "own_skew",
    );
    expect(overall).toEqual([BigInt(skew.length), factor * skew.get(0), factor * skew.get(1)]);
  });

  it("names a bad file on a shared path, keeps the others, and skips them on a rerun", async () => {
    writeFileSync(join(cwd, "cut.dbn.zst"), readFileSync(days[0]).subarray(0, 2000));
    writeFileSync(join(cwd, "bad.yaml"), experiment("data, cut.dbn.zst"));
    const run = (path: string) =>
      touchstone(["run", path, "--redis", redis.url, "--out", "shared", "--json"], { cwd });
    const { exitCode, stderr } = await run("bad.yaml");
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/cut\.dbn\.zst[^]*1 of 5 files failed/)]);
    expect(JSON.parse((await run("local.yaml")).stdout)).toMatchObject({ complete: true, skipped: DAYS });
    const metrics = (out: string) => readFileSync(join(cwd, out, "metrics.json"), "utf8");
    expect(metrics("shared")).toBe(metrics("local"));
  });

  it("loses nothing and counts nothing twice when a worker is killed mid-job", async () => {
    const { driver, release, holder } = await midJob("worker-killed");
    await workers[holder].stop("SIGKILL");
    release();
    await expectAsLocal(driver, "worker-killed");
    expect(workers[1 - holder].output()).toContain("back in the queue");
    workers[holder] = await newWorker();
  });

  it("hands a job back at once when a worker is told to stop", async () => {
    const { driver, release, holder } = await midJob("worker-stopped");
    expect(await workers[holder].stop("SIGTERM")).toBe(0);
    expect(workers[holder].output()).toContain("Dropped run-file");
    release();
    await expectAsLocal(driver, "worker-stopped");
    workers[holder] = await newWorker();
  });

  it("drops a killed driver's job, and a rerun does only what is left", async () => {
    const { driver, release, holder } = await midJob("driver-killed");
    const receipts = readdirSync(join(cwd, "local/rows")).map(
      (name) => `driver-killed/.receipts/${name}.receipt`,
    );
    const done = async () =>
      (await Promise.all(receipts.map((key) => store.get(key)))).filter(Boolean).length;
    await expect.poll(done, SOON).toBe(DAYS - 1);
    await driver.stop("SIGKILL");
    await workers[holder].says("Dropped run-file");
    release();
    expect(await store.get("driver-killed/manifest.json")).toBeUndefined();
    expect((await expectAsLocal(drive("driver-killed"), "driver-killed")).skipped).toBe(DAYS - 1);
  });

  it("runs no more jobs at once than --workers", async () => {
    const before = workers.map((worker) => worker.output().length);
    await expectAsLocal(drive("limited", "--workers", "1"), "limited");
    const lines = workers.flatMap((worker, at) => worker.output().slice(before[at]).split("\n"));
    const events = lines
      .filter((line) => line.includes("run-file"))
      .sort()
      .map((line) => line.split(" ")[1]);
    expect(events).toEqual(days.flatMap(() => ["Started", "Finished"]));
  });

  it("tries a job again when the store fails it", async () => {
    let refusals = 5;
    store.interfere = async ({ method, url }) =>
      method === "PUT" && url?.includes(`/rows/${basename(days[0], ".dbn.zst")}`) && refusals-- > 0
        ? { status: 500 }
        : {};
    await expectAsLocal(drive("retried"), "retried");
    expect(workers.map((worker) => worker.output()).join()).toMatch(/Failed run-file .* cannot be written/);
  });

  it.each(["empty", "saved"])("finishes after Redis restarts %s", async (state) => {
    const { driver, release } = await midJob(state);
    const client = new Redis(redis.url);
    if (state === "saved") await client.save();
    client.disconnect();
    await redis.stop();
    await driver.says("has stopped answering");
    await redis.start();
    release();
    await expectAsLocal(driver, state);
  });

  it("researches to the same trials as one machine", async () => {
    const research = async (path: string, ...flags: string[]) => {
      const workspace = scratchFolder();
      writeFileSync(join(cwd, path), readFileSync(join(cwd, path), "utf8").replace("own_skew, ", ""));
      const { exitCode, stderr, stdout } = await touchstone(
        ["research", path, "--workspace", workspace, "--json", ...flags],
        { cwd },
      );
      expect(exitCode, stderr).toBe(0);
      const { trials, statuses, best_score } = JSON.parse(stdout);
      return { trials, statuses, best_score };
    };
    const alone = await research("local.yaml", "--workers", "1");
    expect(alone).toMatchObject({ trials: 1, best_score: expect.any(Number) });
    expect(await research("s3.yaml", "--redis", redis.url)).toEqual(alone);
  });
});
