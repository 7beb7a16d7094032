import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FrameWriter } from "../../../../engine/rows/output/frame-writer.js";
import { pl } from "../../../../engine/data/table/polars.js";
import { batchOf, forEachFrame, scanRows } from "../../../../engine/rows/output/read-rows.js";
import { ROW_FORMATS, type RowFormat, rowsPerGroup } from "../../../../engine/rows/output/row-schema.js";
import { RowWriter } from "../../../../engine/rows/output/row-writer.js";
import { decodeStruct, encodeStruct } from "../../../../engine/rows/output/thrift.js";
import type { RowBatch } from "../../../../engine/rows/row-batch.js";
import { scratchFolder } from "../../../support/folders.js";

const ORIGIN = 1703462400000000000n;
const SCHEMA = { features: ["flow"], targets: ["ret_0.5s"] };
const ROWS = rowsPerGroup(SCHEMA) + 1000;

const timeAt = (row: number) => row * 1000 + 1;
const flowAt = (row: number) => (row % 7 === 0 ? NaN : -row / 3);

function batch(from: number, to: number, origin = ORIGIN): RowBatch {
  const column = (valueAt: (row: number) => number) =>
    Float64Array.from({ length: to - from }, (_, i) => valueAt(from + i));
  return {
    origin,
    times: column(timeAt),
    mid: column(() => 4810.125),
    features: [column(flowAt)],
    targets: [column(() => NaN)],
  };
}

async function write(format: RowFormat, batches: RowBatch[]) {
  const path = join(scratchFolder(), `rows [1].${format}`);
  const writer = new RowWriter(path, format, SCHEMA);
  for (const each of batches) await writer.add(each);
  await writer.end();
  return path;
}

const stampsOf = (path: string) =>
  scanRows(path, SCHEMA)
    .collectSync()
    .getColumn("ts_recv")
    .cast(pl.Int64)
    .rechunk()
    .toTypedArray() as BigInt64Array;

describe.each(ROW_FORMATS)("rows in %s", (format) => {
  it("keep every nanosecond and every bit, over more rows than are held at once", async () => {
    const path = await write(format, [batch(0, 5), batch(5, ROWS)]);
    expect(stampsOf(path).findIndex((stamp, row) => stamp !== ORIGIN + BigInt(timeAt(row)))).toBe(-1);
    expect(scanRows(path, SCHEMA).collectSync().getColumn("flow").nullCount()).toBe(Math.ceil(ROWS / 7));

    let [frames, rows] = [0, 0];
    await forEachFrame(path, SCHEMA, (frame) => {
      const { times, features } = batchOf(frame, SCHEMA);
      expect(
        times.every((time, i) => time === timeAt(rows + i) && Object.is(features[0][i], flowAt(rows + i))),
      ).toBe(true);
      [frames, rows] = [frames + 1, rows + frame.height];
      return true;
    });
    expect([frames, rows]).toEqual([2, ROWS]);
  });

  it("keep their columns when there are none", async () => {
    const frame = scanRows(await write(format, []), SCHEMA).collectSync();
    expect([frame.height, frame.columns]).toEqual([0, ["ts_recv", "mid", "flow", "ret_0.5s"]]);
  });

  it("fail if their file is removed halfway, and do not start it again", async () => {
    const path = join(scratchFolder(), "rows");
    const [writer, frame] = [new FrameWriter(path, format), pl.DataFrame({ ts_recv: [1] })];
    await writer.append(frame);
    rmSync(path);
    await expect(writer.append(frame)).rejects.toThrow("ENOENT");
  });

  it("follow the origin when it moves, through many row groups", async () => {
    const origins = Array.from({ length: 20 }, (_, day) => ORIGIN + BigInt(day) * 86_400_000_000_000n);
    const path = await write(
      format,
      origins.map((origin) => batch(0, 1, origin)),
    );
    expect([...stampsOf(path)]).toEqual(origins.map((origin) => origin + 1n));
  });
});

it("writes CSV with integer times and empty nulls", async () => {
  expect(readFileSync(await write("csv", [batch(0, 1), batch(3, 4)]), "utf8")).toBe(
    "ts_recv,mid,flow,ret_0.5s\n1703462400000000001,4810.125,,\n1703462400000003001,4810.125,-1.0,\n",
  );
});

it("writes the same Parquet bytes however the rows were batched", async () => {
  const [one, other] = [
    await write("parquet", [batch(0, ROWS)]),
    await write("parquet", [batch(0, 9), batch(9, ROWS)]),
  ];
  expect(readFileSync(one).equals(readFileSync(other))).toBe(true);
});

it("rewrites a footer that Polars wrote byte for byte", () => {
  const columns = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`c${i}`, [-i, 2 ** 40]]));
  const file = pl.DataFrame(columns).writeParquet();
  const footer = file.subarray(-8 - file.readUInt32LE(file.length - 8), -8);
  expect(footer.equals(encodeStruct(decodeStruct(footer)))).toBe(true);
});
