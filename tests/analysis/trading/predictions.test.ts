import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { alignPredictions, PredictionsBuilder } from "../../../analysis/trading/strategy/predictions.js";
import { readPredictions } from "../../../analysis/trading/strategy/predictions-file.js";
import { scratchFolder } from "../../support/folders.js";

const NOON = 1_704_110_400_000_000_000n;

function read(content: string | Buffer, column?: string) {
  const path = join(scratchFolder(), "p.csv");
  writeFileSync(path, content);
  return readPredictions(path, column);
}

describe("a file of predictions", () => {
  const plain =
    "ts_recv,prediction\n1704110401000000001,-0.25\n1704110400000000000,1.5e-05\n1704110402000000000,\n";
  it.each<[string, string | Buffer]>([
    ["nanoseconds, out of order, with a gap", plain],
    ["gzip", gzipSync(plain)],
    ["UTF-16 with CRLF", Buffer.from(`\ufeff${plain.replaceAll("\n", "\r\n")}`, "utf16le")],
    [
      "pandas' index and times",
      ",ts_recv,ret_10s,gbm\n0,2024-01-01 12:00:00+00:00,9,0.000015\n1,2024-01-01 12:00:01.000000001+00:00,9,-0.25",
    ],
    [
      "semicolons and another zone",
      "Prediction;TS_RECV\n0,000015;2024-01-01T13:00:00+01:00\n-0,25;2024-01-01T13:00:01.000000001+01:00\n",
    ],
  ])("is read exactly from %s", async (_, content) => {
    const { bySymbol, warnings } = await read(content);
    expect([...bySymbol]).toEqual([
      ["", { times: BigInt64Array.of(NOON, NOON + 1_000_000_001n), values: Float64Array.of(1.5e-5, -0.25) }],
    ]);
    expect(warnings).toEqual([]);
  });

  it("keeps symbols apart, and says when times have no zone", async () => {
    const { bySymbol, warnings } = await read(
      "symbol,ts_recv,a,b\nX,2024-01-01 12:00:00,1,2\nY,2024-01-01 12:00:00,3,4\n",
      "b",
    );
    expect([...bySymbol].map(([symbol, { values }]) => [symbol, ...values])).toEqual([
      ["X", 2],
      ["Y", 4],
    ]);
    expect(warnings).toEqual([expect.stringContaining("read as UTC")]);
  });

  it.each([
    ["", /is not a table with the columns ts_recv and prediction/],
    ["ts_recv,ret_10s\n1704110400,1\n", /has no column prediction, only ts_recv, ret_10s/],
    ["ts_recv,a,b\n1704110400,1,2\n", /prediction_column/],
    [
      "ts_recv,prediction\n1704110400,1\n1704110401,inf\n",
      /line 3, column prediction: "inf" is not a number/,
    ],
    ["ts_recv,prediction\n,1\n", /line 2, column ts_recv: "" is not a time/],
    ["ts_recv,prediction\n1.70411E+18,1\n", /line 2, column ts_recv/],
  ])("is refused as %j", async (content, message) => {
    await expect(read(content)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });
});

it("gives a row the latest fresh prediction since the row before, and never a later one, however rows are batched", () => {
  const times = fc.array(fc.nat(60), { maxLength: 30 });
  fc.assert(
    fc.property(times, times, fc.nat(30), (made, unsorted, cut) => {
      const builder = new PredictionsBuilder();
      made.forEach((time, i) => builder.add(NOON + BigInt(time), i));
      const rows = Float64Array.from(unsorted).sort();
      const align = alignPredictions(builder.finish(), 5e-9);
      const expected = [...rows].map((now, row) => {
        const due = made.filter((time) => time <= now && time >= now - 5 && !(time <= rows[row - 1]));
        return due.length > 0 ? made.lastIndexOf(Math.max(...due)) : NaN;
      });
      expect([...align(NOON, rows.subarray(0, cut)), ...align(NOON, rows.subarray(cut))]).toEqual(expected);
    }),
    { seed: 1 },
  );
});
