import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { planLegs } from "../../../analysis/chains/plan-legs.js";
import { runExperiment } from "../../../analysis/run/run-experiment.js";
import { SplitData } from "../../../analysis/splits/split-data.js";
import { openBook } from "../../../engine/data/open-book.js";
import { listDataFiles } from "../../../engine/experiment/list-data-files.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { Registry } from "../../../engine/registry/registry.js";
import { filesRead } from "../../../engine/rows/with-book-stream.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { dbnFile, dbnHeader, mboRecord, mbpRecords } from "../../engine/data/dbn-writer.js";
import { asMbo, syntheticMarket } from "../../engine/data/market.js";
import { CAPTURE_COLUMNS, captureRows, csvOf } from "../../engine/data/writers.js";
import type { PlainRecord } from "../../engine/replay/book/reference-book.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { ESH4, hasRealData } from "../../support/prerequisites.js";

const executor = scratchPool({ workers: 2 });
const registry = await Registry.open({
  workspace: workspaceAt(scratchFolder()),
  executor,
  vet: async () => [],
});
const KEYS = {
  id: "e",
  data_paths: ["d"],
  target_s: [2, 20],
  features: ["depth_imbalance", "trade_pressure"],
};

async function experimentOn(files: (string | Buffer)[], keys: object = {}) {
  const root = scratchFolder(Object.fromEntries(files.map((content, i) => [`d/part${i}`, content])));
  const experiment = parseExperiment(JSON.stringify({ ...KEYS, ...keys }), join(root, "e.yaml"));
  return { experiment, files: await listDataFiles(experiment), executor, out: join(root, "out") };
}

async function run(files: (string | Buffer)[], keys: object = {}, more: object = {}) {
  const options = { ...(await experimentOn(files, keys)), registry, format: "csv" as const, ...more };
  const result = await runExperiment(options);
  const rows = result.manifest.files.flatMap(({ output }) =>
    output ? readFileSync(join(options.out, output), "utf8").trim().split("\n").slice(1) : [],
  );
  return { ...result, rows, again: () => runExperiment(options) };
}

/** Each piece but the first repeats the last `shared` items before it. */
const cut = <T>(items: T[], at: number[], shared = 0) =>
  [0, ...at].map((start, i) => items.slice(Math.max(0, start - shared), at[i]));
const legsOf = async (files: (string | Buffer)[], keys: object = {}) => {
  const { experiment, files: listed } = await experimentOn(files, keys);
  const { legs } = await planLegs(listed, { columns: experiment.columns }, { executor });
  return legs.map((leg) => filesRead(leg).map(({ location }) => Number(location.at(-1))));
};

const messages = syntheticMarket(400);
const records = asMbo(messages);
const HOUR = 3_600_000_000_000n;
const shifted = (some: PlainRecord[], by: bigint) => some.map((one) => ({ ...one, time: one.time + by }));
/** The same market, opened by a clear and a snapshot of two deep orders. */
function withSnapshot(some: PlainRecord[]) {
  const order = { ...some[0], action: "A", size: 5, flags: 40 };
  const snapshot = [
    { ...order, action: "R", side: "N", price: null, size: 0 },
    { ...order, side: "B", price: 100_000_000_000n, id: 1n },
    { ...order, side: "A", price: 150_000_000_000n, id: 2n, flags: 168 },
  ];
  return [...snapshot, ...some];
}

const [header, ...lines] = captureRows(messages);
const FORMATS = {
  orders: { items: withSnapshot(records).map((one) => mboRecord(one)), head: dbnHeader(), keys: {} },
  levels: { items: mbpRecords(records, 10), head: dbnHeader({ schema: 2 }), keys: {} },
  "a mapped table": {
    items: lines.map((line) => Buffer.from(csvOf([line]))),
    head: Buffer.from(csvOf([header])),
    keys: { columns: CAPTURE_COLUMNS },
  },
};

describe("a market that is cut into files", () => {
  it.each([
    ["orders", "event"],
    ["orders", "500ms"],
    ["levels", "event"],
    ["a mapped table", "500ms"],
  ] as const)("gives the rows of the whole, as %s sampled at %s", async (format, sample) => {
    const { items, head, keys } = FORMATS[format];
    const saved = (pieces: Buffer[][]) => pieces.map((piece) => Buffer.concat([head, ...piece]));
    const whole = await run(saved([items]), { ...keys, sample });
    expect(whole.rows.length).toBeGreaterThan(100);
    const cuts = fc.uniqueArray(fc.integer({ min: 1, max: items.length - 1 }), {
      minLength: 1,
      maxLength: 5,
    });
    const property = fc.asyncProperty(cuts, fc.constantFrom(0, 0, 1, 7), async (at, shared) => {
      const sorted = at.toSorted((a, b) => a - b).filter((start) => start > shared + (shared && 3));
      const pieces = await run(saved(cut(items, sorted, shared)), { ...keys, sample });
      expect(pieces.rows).toEqual(whole.rows);
      expect(pieces.metrics.rows).toBe(whole.metrics.rows);
    });
    await fc.assert(property, { seed: 20, numRuns: 4, endOnFailure: true, examples: [[[2], 0]] });
  });

  it("gives each input its own rows, names what it continues, and is skipped by a rerun", async () => {
    const { manifest, warnings, again } = await run(
      cut(records, [200, 400], 4).map((piece) => dbnFile(piece)),
      { strict: true },
    );
    expect(manifest.files.map(({ continues }) => continues?.at(-1))).toEqual([undefined, "0", "1"]);
    expect(manifest.files.every(({ rows }) => rows > 50)).toBe(true);
    expect(warnings).toEqual([
      expect.stringMatching(/^part0 and the 2 files after it: 8 records .*\(shared_records\)/),
    ]);
    expect((await again()).skipped).toBe(3);
  });

  it("gives research the splits of the whole, and reads no file of a later split", async () => {
    const open = async (pieces: PlainRecord[][]) =>
      SplitData.open(
        await experimentOn(
          pieces.map((piece) => dbnFile(piece)),
          { target_s: [1] },
        ),
      );
    const [whole, pieces] = [await open([records]), await open(cut(records, [100, records.length - 20]))];
    expect(pieces.splits).toEqual(whole.splits);
    expect(pieces.requests("validation", []).map(({ request }) => filesRead(request).length)).toEqual([2]);
  });

  it("runs its days side by side where they begin with a snapshot, to the same bits on any workers", async () => {
    const days = [0n, 1n, 2n].flatMap((day) => withSnapshot(shifted(records, day * 24n * HOUR)));
    const files = cut(days, [300, 800, 1300]).map((piece) => dbnFile(piece));
    expect(await legsOf(files)).toEqual([
      [0, 1],
      [1, 2],
      [2, 3],
    ]);
    const whole = await run([dbnFile(days)], { sample: "2s" });
    expect((await run(files, { sample: "2s" })).rows).toEqual(whole.rows);
    expect((await run(files, { sample: "2s" }, { executor: scratchPool() })).rows).toEqual(whole.rows);
  });

  it("is joined across a silence only if its orders rest across it", async () => {
    const [early, middle, late] = cut(records, [150, 400]);
    expect(await legsOf([dbnFile(early), dbnFile(shifted(middle, 5n * HOUR))])).toEqual([[0, 1]]);
    expect(await legsOf([dbnFile(early), dbnFile(shifted(late, 5n * HOUR))])).toEqual([[0], [1]]);
  });

  it("keeps the other files' rows when one is damaged", async () => {
    const files = cut(records, [200, 400]).map((piece) => dbnFile(piece));
    const { manifest } = await run([files[0], files[1], files[2].subarray(0, -9)]);
    expect(manifest.files.map(({ output }) => output !== null)).toEqual([true, true, false]);
  });

  it.runIf(hasRealData())(
    "gives ESH4's rows when cut in its snapshot, its silence and at 23:10",
    async () => {
      const all: Buffer[] = [];
      for await (const chunk of (await openBook(ESH4)).chunks) {
        const bytes = Buffer.from(chunk.slice().buffer);
        for (let at = 0; at < bytes.length; at += 56) all.push(bytes.subarray(at, at + 56));
      }
      const from = (time: string) =>
        all.findIndex(
          (one) => one.readBigUInt64LE(40) >= BigInt(Date.parse(`2023-12-25T${time}Z`)) * 1_000_000n,
        );
      const saved = (at: number[]) => cut(all, at).map((piece) => Buffer.concat([dbnHeader(), ...piece]));
      const [whole, pieces] = [
        await run(saved([]), { sample: "1s" }),
        await run(saved([5000, from("01:00"), from("23:10")]), { sample: "1s" }),
      ];
      expect(whole.rows.length).toBeGreaterThan(3599);
      expect(pieces.rows).toEqual(whole.rows);
    },
  );
});

describe("files that do not continue each other", () => {
  it("stay apart when they are days, of orders or of levels", async () => {
    const days = [0n, 1n].map((day) => shifted(records, day * 24n * HOUR));
    const levels = (day: PlainRecord[]) => Buffer.concat([dbnHeader({ schema: 2 }), ...mbpRecords(day, 10)]);
    for (const save of [dbnFile, levels, (day: PlainRecord[]) => dbnFile(withSnapshot(day))]) {
      expect(await legsOf(days.map((day) => save(day)))).toEqual([[0], [1]]);
    }
  });

  it("hand over at the later one's snapshot where they share a second", async () => {
    const table = (...rows: string[]) =>
      ["time,action,side,price,size,order_id", ...rows.map((row) => `1710252${row}`), ""].join("\n");
    const files = [
      table("000,add,bid,100,1,1", "000,add,ask,101,1,2", "301,add,bid,99,1,3"),
      table("300,snapshot,bid,100,1,1", "300,snapshot,ask,101,1,2", "600,add,bid,100.5,1,5"),
    ];
    const { rows, warnings, metrics } = await run(files, {
      columns: {},
      sample: "1s",
      splits: { train: 0.8, test: 0 },
    });
    expect(rows.map((row) => Number(row.slice(7, 10)))).toEqual([...Array(601).keys()]);
    expect([warnings, metrics.files.length]).toEqual([[], 2]);
    await SplitData.open(await experimentOn(files, { columns: {} }));
  });

  it("are passed over, with a notice, where they lack the instrument", async () => {
    const other = dbnFile(shifted(records, 24n * HOUR), { mappings: { OTHER: [{ id: 7 }] } });
    const { manifest, warnings } = await run([dbnFile(records), other], { instrument: "ACME", strict: true });
    expect([manifest.complete, warnings]).toEqual([true, ["Passed over part1, with no records of ACME."]]);
    await expect(run([dbnFile(records), other], { instrument: "AMCE" })).rejects.toThrow(
      /no book for instrument AMCE/,
    );
  });
});
