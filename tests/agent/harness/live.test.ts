import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { live, type LiveEvent } from "../../../agent/harness/live.js";
import { simulate } from "../../../agent/harness/simulate.js";
import { readFills } from "../../../analysis/trading/results/store.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { readLive } from "../../../review/live.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { decompressed } from "../../../engine/data/bytes/open-bytes.js";
import { piecesOf, sourceOf } from "../../../engine/data/bytes/byte-reader.js";

const workspace = workspaceAt(scratchFolder());
const executor = scratchPool({ cacheDirectory: workspace.cache });
const market = { days: 5, durationS: 900, eventRate: 4, signal: "small_trades", strength: 0.5 } as const;
const { files } = await writeMarket({ directory: join(workspace.root, "data"), ...market });
const path = join(workspace.root, "x.yaml");
// Of five days, the fourth alone is for validation.
const splits = { train: 0.6, validation: 0.2, test: 0.2 };
const keys = {
  id: "x",
  splits,
  data_paths: files,
  target_s: [5],
  features: ["depth_imbalance", "trade_imbalance"],
};
const trading = { signal: "depth_imbalance", entry_share: 0.3, compare_latencies_ms: [] };

/** A file's records, some 70 at a time. */
async function* trickle(file: string) {
  const packed = sourceOf(new PassThrough().end(readFileSync(file)), () => Promise.resolve());
  yield* piecesOf(await decompressed(packed, file), 4000);
}

async function all(events: AsyncIterable<LiveEvent>) {
  const seen: LiveEvent[] = [];
  for await (const event of events) seen.push(event);
  return seen;
}

describe("live", () => {
  it.each([
    ["on the clock", {}, {}],
    ["after each event, with resting orders", { sample: "event" }, { order_type: "limit" }],
  ])("makes simulate's fills on paper, %s", async (_, more, terms) => {
    writeFileSync(path, stringify({ ...keys, ...more, trading: { ...trading, ...terms } }));
    const result = await simulate({ experiment: await loadExperiment(path), workspace, executor });
    // The simulator stops trading before its split ends, and closes out there.
    const expected = (await readFills(workspace, result)).filter(
      ({ time_s }) => time_s < result.splits.validation.to - 30,
    );
    const events = await all(
      live(path, { from: trickle(result.files[0].input), paper: true, workspace: workspace.root }),
    );
    const fills = events.filter((event) => event.type === "fill");
    expect(expected.length).toBeGreaterThan(20);
    expect(fills.slice(0, expected.length)).toEqual(
      expected.map(({ time_s, ...fill }) => ({
        type: "fill",
        ...fill,
        ts_recv: expect.toSatisfy((time: bigint) => Math.abs(Number(time) / 1e9 - time_s) < 1e-6) as unknown,
      })),
    );
    expect(fills.at(-1)?.position).toBe(0);
  });

  it("enters nothing on paper while the feed is stale", async () => {
    writeFileSync(path, stringify({ ...keys, trading: { ...trading, hold_s: 600 } }));
    const pipe = new PassThrough();
    let left = 6;
    for await (const piece of trickle(files[3])) if (left-- > 0) pipe.write(piece);
    for await (const event of live(path, {
      from: pipe,
      paper: true,
      staleAfterS: 0.2,
      workspace: workspace.root,
    })) {
      if (event.type === "notice" && event.message.includes("halted: the feed is stale")) break;
    }
    expect(await readLive(workspace)).toMatchObject([
      { paper: { halted: "the feed is stale", position: 0 } },
    ]);
  });

  it("adds the saved forecast, and keeps its running IC for the review page", async () => {
    writeFileSync(path, stringify({ ...keys, sample: "1s" }));
    expect((await touchstone(["forecast", "x.yaml"], { cwd: workspace.root })).exitCode).toBe(0);
    const events = await all(live(path, { from: files[3], speed: Infinity, workspace: workspace.root }));
    const rows = events.filter((event) => event.type === "row");
    const mids = new Map(rows.map(({ ts_recv, mid }) => [ts_recv, mid]));
    const pairs = rows
      .map(({ ts_recv, mid, values }) => [
        values.forecast_5s ?? NaN,
        Math.log((mids.get(ts_recv + 5_000_000_000n) ?? NaN) / mid),
      ])
      .filter(([x, y]) => !Number.isNaN(x + y));
    const mean = (of: (pair: number[]) => number) =>
      pairs.reduce((sum, pair) => sum + of(pair), 0) / pairs.length;
    const covariance = (i: number, j: number) =>
      mean((pair) => pair[i] * pair[j]) - mean((pair) => pair[i]) * mean((pair) => pair[j]);
    const [status] = await readLive(workspace);
    expect(status).toMatchObject({
      state: "ended",
      rows: rows.length,
      forecast: { horizon_s: 5, scored_rows: pairs.length },
    });
    expect(status.forecast?.ic).toBeCloseTo(
      covariance(0, 1) / Math.sqrt(covariance(0, 0) * covariance(1, 1)),
      8,
    );
  });
});
