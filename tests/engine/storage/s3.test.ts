import { randomBytes } from "node:crypto";
import dns from "node:dns";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { listDataFiles } from "../../../engine/experiment/list-data-files.js";
import { TransferBroker } from "../../../engine/jobs/transfer-broker.js";
import { publishFile } from "../../../engine/storage/atomic-file.js";
import { withLocalFile } from "../../../engine/storage/files.js";
import { listFiles } from "../../../engine/storage/list-files.js";
import { machineCache } from "../../../engine/storage/local/machine-cache.js";
import { S3Store } from "../../../engine/storage/s3/s3-store.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { AnalysisHarness, BacktestHarness, Correlation, InputError, LocalPool, pl } from "../../../index.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { startS3, type TestStore } from "../../support/s3.js";

let store: TestStore;
beforeAll(async () => {
  store = await startS3();
  process.env.TOUCHSTONE_S3_CACHE_MB = "1";
});
afterEach(() => {
  store.interfere = undefined;
  store.requests.length = 0;
});
afterAll(() => store.stop());

const contentOf = (key: string) => withLocalFile(`s3://bucket/${key}`, async (path) => readFileSync(path));
const downloads = (text: string) =>
  store.requests.filter(({ method, path }) => method === "GET" && path?.split("?")[0].includes(text));

describe("listing S3", () => {
  it("reads a file, a folder and a glob as it does on disk", async () => {
    const names = [
      "a/1.dbn",
      "a/2 é+.dbn",
      "a/.hidden",
      "a/deep/3.dbn",
      "a/4.csv",
      "ab/5.dbn",
      "b [2024]/6.dbn",
    ];
    const folder = scratchFolder(Object.fromEntries(names.map((name) => [name, name])));
    for (const name of names) await store.put(`tree/${name}`, name);
    const found = async (root: string, pattern: string) =>
      (await listFiles(`${root}/${pattern}`)).map(({ location, bytes }) => [
        location.slice(root.length),
        bytes,
      ]);
    const patterns = [
      "a",
      "a/",
      "a/1.dbn",
      "a/*.dbn",
      "**/*.dbn",
      "a*/?.{dbn,csv}",
      "a/[12]*",
      "b [2024]",
      "b [2024]/*",
    ];
    for (const pattern of patterns) {
      const local = await found(folder, pattern);
      expect(local, pattern).not.toEqual([]);
      expect(await found("s3://bucket/tree", pattern), pattern).toEqual(local);
    }
    expect(await listFiles("s3://bucket/tree/a/1")).toEqual([]);
  });

  it("follows a listing over its pages", async () => {
    const keys = Array.from({ length: 7 }, (_, day) => `paged/${day}.dbn`);
    for (const key of keys) await store.put(key, "x");
    store.interfere = (request) => void (request.url += "&max-keys=3");
    expect((await listFiles("s3://bucket/paged/")).map(({ location }) => location)).toEqual(
      keys.map((key) => `s3://bucket/${key}`),
    );
    expect(store.requests).toHaveLength(3);
  });

  it.each([
    ["s3://missing/data", "there is no such bucket"],
    ["s3://bucket/nothing/*.dbn", "matches no file"],
    ["s3://id:hush@bucket/data", "s3://bucket/data is not of the form"],
    ["gs://bucket/data", "not an s3:// one"],
  ])("explains %s", async (pattern, message) => {
    const listing = listDataFiles({ data_paths: [pattern] });
    await expect(listing).rejects.toThrow(message);
    await expect(listing).rejects.toBeInstanceOf(InputError);
  });

  it.each([
    [{ AWS_ACCESS_KEY_ID: "UNKNOWN_ID" }, "the store refused (403"],
    [{ AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined }, "no usable AWS credentials"],
  ])("explains credentials that do not work, and shows none", async (env, message) => {
    const cwd = scratchFolder({ "e.yaml": "id: e\ndata_paths: s3://bucket/tree/\ntarget_s: 1" });
    const { stderr, exitCode } = await touchstone(["run", "e.yaml", "--debug"], { cwd, env });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/UNKNOWN_ID|dummy-secret/);
  });
});

describe("reading and writing objects", () => {
  it("goes on from where a connection dropped", async () => {
    const content = randomBytes(250_000);
    await store.put("flaky", content);
    store.interfere = async ({ method }) => (method === "GET" ? { cutAfter: 100_000 } : {});
    expect((await contentOf("flaky")).equals(content)).toBe(true);
    const [first, ...later] = downloads("flaky").map(({ range }) => range);
    expect(first).toBeUndefined();
    expect(later.at(-1)).toMatch(/^bytes=[12]\d{5}-$/);
  });

  it("never joins the halves of two versions", async () => {
    await store.put("changing", randomBytes(200_000));
    store.interfere = async ({ method }) => {
      if (method === "GET" && downloads("changing").length === 1) return { cutAfter: 100_000 };
      if (method === "GET") await store.put("changing", randomBytes(200_000));
      return {};
    };
    await expect(contentOf("changing")).rejects.toThrow("s3://bucket/changing was changed");
  });

  it("downloads an object once, and again when it has changed", async () => {
    await store.put("cached", "one");
    await Promise.all([contentOf("cached"), contentOf("cached")]);
    await contentOf("cached");
    expect(downloads("cached")).toHaveLength(1);
    await store.put("cached", "two");
    expect(String(await contentOf("cached"))).toBe("two");
  });

  it("keeps the cache under its cap without taking a file that is in use", async () => {
    const content = randomBytes(400_000);
    for (let n = 0; n < 6; n++) await store.put(`large/${n}`, content);
    await withLocalFile("s3://bucket/large/0", async (path) => {
      for (let n = 1; n < 6; n++) await contentOf(`large/${n}`);
      expect(readFileSync(path).equals(content)).toBe(true);
    });
    const objects = join(machineCache(), "objects");
    const sizes = readdirSync(objects).map((name) => statSync(join(objects, name)).size);
    expect(sizes.reduce((a, b) => a + b)).toBe(800_000);
    expect(readdirSync(join(machineCache(), "loans"))).toEqual([]);
  });

  it("publishes an object of several parts whole, and nothing after a failure", async () => {
    const content = randomBytes(9 << 20);
    await publishFile("s3://bucket/whole", async (draft) => writeFileSync(draft, content));
    expect((await store.get("whole"))?.equals(content)).toBe(true);
    expect(store.requests.filter(({ path }) => path?.includes("partNumber"))).toHaveLength(2);

    const failing = publishFile("s3://bucket/half", async (draft) => {
      writeFileSync(draft, "half");
      throw new Error("interrupted");
    });
    await expect(failing).rejects.toThrow("interrupted");
    expect(await store.get("half")).toBeUndefined();
  });

  it("lets a worker use only what its job names, and cleans up after it", async () => {
    const ended = new AbortController();
    const job = {
      request: { file: { location: "s3://bucket/in" } },
      output: { location: "s3://bucket/out" },
    };
    const broker = new TransferBroker(job, ended.signal);
    const folder = (await broker.serve({ method: "fetch", files: [] })) as string;
    const path = join(folder, "draft");
    writeFileSync(path, "rows");
    const other = { location: "s3://bucket/other", bytes: 1, fingerprint: "" };
    await expect(broker.serve({ method: "fetch", files: [other] })).rejects.toThrow("may not use");
    await expect(broker.serve({ method: "upload", location: "s3://bucket/in", path })).rejects.toThrow(
      "may not use",
    );
    await broker.serve({ method: "upload", location: "s3://bucket/out", path });
    expect(String(await store.get("out"))).toBe("rows");
    await expect(broker.serve({ method: "remove", location: "s3://bucket/in" })).rejects.toThrow(
      "may not use",
    );
    await broker.serve({ method: "remove", location: "s3://bucket/out" });
    expect(await store.get("out")).toBeUndefined();
    ended.abort();
    await expect.poll(() => existsSync(folder), { timeout: 60_000 }).toBe(false);
  });
});

describe("a run in S3", () => {
  const workspace = scratchFolder({
    "e.yaml": "id: e\ndata_paths: [data]\ntarget_s: [2]\nsample: 1s\nfeatures: [depth_imbalance]",
  });
  const executor = new LocalPool({ workers: 1, cacheDirectory: join(workspace, "cache") });
  const run = async (overrides: object, options: object) =>
    (
      await BacktestHarness.fromYaml(join(workspace, "e.yaml"), overrides, { workspace, ...options })
    ).runDistributed(executor);
  beforeAll(async () => {
    const { files } = await writeMarket({
      directory: join(workspace, "data"),
      days: 3,
      durationS: 200,
      eventRate: 3,
    });
    for (const file of files) await store.put(`data/${basename(file)}`, readFileSync(file));
  });
  afterAll(() => executor.close());

  it.each(["parquet", "csv"])("is analysed as a local one is, in %s", async (format) => {
    const outs = [join(workspace, format), `s3://bucket/runs/${format} [1]/`];
    await run({}, { out: outs[0], format });
    await run({ data_paths: ["s3://bucket/data/*.zst"] }, { out: outs[1], format });
    expect((await run({ data_paths: ["s3://bucket/data"] }, { out: outs[1], format })).skipped).toBe(3);

    store.requests.length = 0;
    const [local, remote] = await Promise.all(
      outs.map(async (out) =>
        (await AnalysisHarness.open(out)).addExperiment("lagged", (rows) =>
          rows.withColumns(pl.col("depth_imbalance").shift(3).alias("earlier")),
        ),
      ),
    );
    expect(remote.columns("lagged")).toEqual(["ts_recv", "mid", "depth_imbalance", "ret_2s", "earlier"]);
    expect(downloads("/rows/")).toEqual([]);

    const fit = (each: AnalysisHarness) =>
      each.computeGlobalMetric("lagged", new Correlation("earlier", "ret_2s"), { executor });
    expect(await fit(remote)).toEqual(await fit(local));
    expect((await remote.getMetrics("lagged", { executor })).features).toEqual(
      (await local.getMetrics("lagged", { executor })).features,
    );

    const all = await local.getExperiment("lagged").collect();
    const sample = (method: "head" | "gather_every", n: number) =>
      remote.getSubsampledDf("lagged", { method, n });
    expect((await sample("head", 250)).toRecords()).toEqual(all.toRecords().slice(0, 250));
    expect((await sample("gather_every", 7)).toRecords()).toEqual(
      all.toRecords().filter((_, row) => row % 7 === 0),
    );

    await remote.sinkExperiment("lagged", `s3://bucket/sunk-${format}.parquet`);
    expect(pl.readParquet((await store.get(`sunk-${format}.parquet`)) ?? "").frameEqual(all)).toBe(true);
    expect(() => remote.getExperiment()).toThrow("await analysis.download()");
    expect((await (await remote.download()).getExperiment("lagged").collect()).frameEqual(all)).toBe(true);
  });

  it("gives a LOBSTER file the date in its name, and the book file beside it", async () => {
    const messages = "34200.1,1,1,10,1000000,1\n34200.2,1,2,10,1001000,-1\n34202.5,1,3,5,1000000,1\n";
    // The book file knows of 30 shares that were bid before the messages begin.
    const book = "9999999999,0,1000000,40\n1001000,10,1000000,40\n1001000,10,1000000,45\n";
    for (const date of ["2012-06-21", "2012-06-22"]) {
      await store.put(`lobster/ACME_${date}_34200000_57600000_message_1.csv`, messages);
      await store.put(`lobster/ACME_${date}_34200000_57600000_orderbook_1.csv`, book);
    }
    const { out } = await run({ data_paths: ["s3://bucket/lobster"] }, { out: join(workspace, "lobster") });
    const rows = (await (await AnalysisHarness.open(out)).getExperiment().collect()).toRecords();
    expect(rows.filter((_, row) => row % 2 === 0)).toMatchObject([
      { ts_recv: new Date("2012-06-21T13:30:01Z"), depth_imbalance: (40 - 10) / (40 + 10) },
      { ts_recv: new Date("2012-06-22T13:30:01Z"), depth_imbalance: (40 - 10) / (40 + 10) },
    ]);
  });
});

describe("an AWS profile", () => {
  it.each([
    ["its endpoint_url", "endpoint_url = ENDPOINT"],
    ["the endpoint of its services", "services = own\n[services own]\ns3 =\n  endpoint_url = ENDPOINT"],
  ])("leads to %s, with the bucket in the path", async (_, settings) => {
    await store.put("profile/a.txt", "found");
    // The SDK puts a bucket in front of a host's name, but never in front of an IP address.
    const endpoint = process.env.AWS_ENDPOINT_URL!.replace("127.0.0.1", "localhost");
    const keys = "aws_access_key_id = S3RVER\naws_secret_access_key = dummy";
    const folder = scratchFolder({
      config: `[profile own]\n${keys}\n${settings.replace("ENDPOINT", endpoint)}\n`,
    });
    // Should the profile be ignored, no request leaves this machine.
    const lookup = dns.lookup;
    vi.spyOn(dns, "lookup").mockImplementation(((host, options, done) =>
      host === "localhost" ? lookup("127.0.0.1", options, done) : done(new Error(`Asked ${host}`))) as never);
    for (const name of ["AWS_ENDPOINT_URL", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"])
      vi.stubEnv(name, undefined);
    vi.stubEnv("AWS_CONFIG_FILE", join(folder, "config"));
    vi.stubEnv("AWS_PROFILE", "own");
    try {
      expect(String(await (await S3Store.open()).read("s3://bucket/profile/a.txt"))).toBe("found");
    } finally {
      vi.unstubAllEnvs();
      vi.restoreAllMocks();
    }
  });
});
