import {
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import type { FeatureColumn } from "../../../../engine/replay/runtime/feature-module.js";
import { computeRows } from "../../../../engine/rows/compute/compute-rows.js";
import type { RowRequest } from "../../../../engine/rows/row-request.js";
import { writeMarket } from "../../../../engine/synth/write-market.js";
import { scratchFolder } from "../../../support/folders.js";
import { scratchPool } from "../../../support/pool.js";
import { columnOf } from "../features.js";

const pool = scratchPool();
let request: RowRequest;
let other: FeatureColumn;

beforeAll(async () => {
  const { files } = await writeMarket({
    directory: scratchFolder(),
    seed: 1,
    days: 1,
    durationS: 600,
    eventRate: 50,
  });
  other = await columnOf(pool, "other", "return { value: (book) => book.askSize(1) };");
  request = {
    file: { location: files[0], bytes: 1, fingerprint: "a" },
    read: {},
    clock: { period: 1e9, maxGapS: 600 },
    columns: [await columnOf(pool, "size", "return { value: (book) => book.bidSize(0) };")],
    horizonsS: [10],
    targetUnit: "bps",
  };
});

async function compute(changes: Partial<RowRequest>, directory?: string, maxBytes = 1e9) {
  const rows: number[][] = [];
  let replayed = false;
  const context = {
    cache: directory ? { directory, maxBytes } : undefined,
    report: () => void (replayed = true),
  };
  const summary = await computeRows(
    { ...request, ...changes },
    context,
    ({ times, mid, features, targets }) =>
      times.forEach((time, row) =>
        rows.push([time, ...[mid, ...features, ...targets].map((column) => column[row])]),
      ),
  );
  return { result: { rows, summary }, replayed };
}

describe("the column cache", () => {
  it("gives the same rows without a replay, for any horizon", async () => {
    const cache = scratchFolder();
    await compute({}, cache);
    const { result } = await compute({ horizonsS: [1, 30] });
    expect(result.rows.length).toBeGreaterThan(500);
    expect(await compute({ horizonsS: [1, 30] }, cache)).toEqual({ result, replayed: false });
  });

  it("joins a new column to those that it has", async () => {
    const cache = scratchFolder();
    await compute({}, cache);
    const columns = [other, ...request.columns, { ...other, name: "again" }];
    expect(await compute({ columns }, cache)).toEqual(await compute({ columns }));
    expect(readdirSync(cache).filter((name) => !name.startsWith("trace-"))).toHaveLength(3);
  });

  it("needs the file no more once it has been replayed twice", async () => {
    const cache = scratchFolder();
    const link = join(scratchFolder(), basename(request.file.location));
    symlinkSync(request.file.location, link);
    const file = { ...request.file, location: link };
    await compute({ file, columns: [] }, cache);
    expect(readdirSync(cache)).toHaveLength(1);
    await compute({ file }, cache);
    rmSync(link);
    expect(await compute({ file, columns: [other] }, cache)).toEqual(await compute({ columns: [other] }));
  });

  it("misses when any input changes", async () => {
    const cache = scratchFolder();
    const { summary } = (await compute({}, cache)).result;
    const link = join(scratchFolder(), "2024-03-15.dbn.zst");
    symlinkSync(request.file.location, link);
    const changes: Partial<RowRequest>[] = [
      { file: { ...request.file, location: link } },
      { file: { ...request.file, fingerprint: "b" } },
      { clock: { period: 2e9, maxGapS: 600 } },
      { clock: { period: 1e9, maxGapS: 5 } },
      { read: { publisher: 1 } },
      { until: summary.span!.last },
      { columns: [await columnOf(pool, "size", "return { value: (book) => book.bidSize(1) };")] },
    ];
    for (const change of changes) expect((await compute(change, cache)).replayed).toBe(true);
  });

  it.each(["flipped", "cut", "swapped"])("rebuilds entries that were %s", async (damage) => {
    const cache = scratchFolder();
    const whole = await compute({}, cache);
    const paths = readdirSync(cache).map((name) => join(cache, name));
    const contents = paths.map((path) => readFileSync(path));
    paths.forEach((path, index) => {
      if (damage === "flipped")
        writeFileSync(
          path,
          contents[index].map((byte, at) => (at === 999 ? byte ^ 1 : byte)),
        );
      if (damage === "cut") truncateSync(path, 3 + 800 * index);
      if (damage === "swapped") writeFileSync(path, contents[1 - index]);
    });
    expect(await compute({}, cache)).toEqual(whole);
    expect((await compute({}, cache)).replayed).toBe(false);
  });

  it("stays under its cap, and keeps what is newest", async () => {
    const cache = scratchFolder();
    const fileAt = (index: number) => ({ file: { ...request.file, fingerprint: String(index) } });
    for (let index = 0; index < 30; index++) await compute(fileAt(index), cache, 300_000);
    expect(
      readdirSync(cache).reduce((bytes, name) => bytes + statSync(join(cache, name)).size, 0),
    ).toBeLessThan(300_000);
    expect((await compute(fileAt(29), cache, 300_000)).replayed).toBe(false);
    expect((await compute(fileAt(0), cache, 300_000)).replayed).toBe(true);
  });

  it("reports a failing feature every time", async () => {
    const cache = scratchFolder();
    const columns = [await columnOf(pool, "broken", "return { value: () => 1 / 0 };")];
    await compute({ columns }, cache);
    expect((await compute({ columns }, cache)).result.summary.failures).toMatchObject([
      { cause: "infinite" },
    ]);
  });

  it("never fails a run when it cannot be written", async () => {
    const blocked = join(scratchFolder({ file: "" }), "file", "cache");
    expect(await compute({}, blocked)).toEqual(await compute({}));
  });
});
