import { execFileSync } from "node:child_process";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { inspectFile } from "../../../engine/replay/inspect-file.js";
import { available, findProgram, hasRealData, realData } from "../../support/prerequisites.js";
import { zipOf } from "./crypto/level-market.js";
import { eachListed } from "./crypto/listed.js";
import { dbnFile } from "./dbn-writer.js";
import { asMbo, syntheticMarket } from "./market.js";
import { readAll, refusal, saved } from "./read.js";
import { csvOf, databentoRows, lobsterBookRows, lobsterRows } from "./writers.js";

const messages = syntheticMarket(300);
const records = asMbo(messages);
const plain = await readAll(saved(dbnFile(records)));

describe("a zip archive", () => {
  const [early, late] = [messages.slice(0, 100), messages.slice(100)].map((part) => dbnFile(asMbo(part)));
  const batch = zipOf({
    "job/b.dbn": late,
    "job/a.dbn.gz": gzipSync(early),
    "job/metadata.json": "{}",
    "__MACOSX/._a": "x",
  });

  it("stands for its data files in an experiment, and reads as their sequence alone", async () => {
    expect(await eachListed({ "batch.zip": batch }, (path) => Promise.resolve(basename(path)))).toEqual([
      "a.dbn.gz",
      "b.dbn",
    ]);
    expect(await readAll(saved(batch))).toEqual(plain);
    expect((await readAll(join(saved(batch), "job/b.dbn"))).records).toEqual(
      (await readAll(saved(late))).records,
    );
  });

  it("brings LOBSTER's orderbook file along", async () => {
    const zip = zipOf({
      "ACME_2024-03-15_orderbook_20.csv": csvOf(lobsterBookRows(messages, 20)),
      "ACME_2024-03-15_message_20.csv": csvOf(lobsterRows(messages)),
      "LOBSTER_SampleFiles_ReadMe.txt": "Words.",
    });
    expect(await inspectFile(saved(zip))).toMatchObject({ records: 300, anomalies: {} });
    expect((await readAll(saved(zip))).anomalies).toEqual({});
  });

  it("is refused if it is cut, altered, empty of data, a workbook or a bomb", async () => {
    const zip = zipOf({ "a.dbn": early });
    expect(await refusal(zip.subarray(0, -30))).toMatch(/truncated or damaged zip archive/);
    const checksumAt = zip.lastIndexOf("PK\x01\x02") + 16;
    expect(await refusal(Buffer.from(zip).fill(7, checksumAt, checksumAt + 4))).toMatch(/checksum is wrong/);
    expect(await refusal(zipOf({ "README.md": "Words." }))).toMatch(/no market data/);
    expect(await refusal(zipOf({ "[Content_Types].xml": "<a/>" }))).toMatch(/Excel workbook/);
    expect(await refusal(zipOf({ "../a.dbn": early }))).toMatch(/invalid relative path/);
    const heartbeats = Buffer.alloc(1 << 20).map((_, at) => [64, 0x17][at % 256] ?? 0);
    const bomb = Buffer.concat([gzipSync(early), ...Array<Buffer>(90).fill(gzipSync(heartbeats))]);
    expect(await refusal(zipOf({ "a.dbn.gz": bomb }))).toMatch(/over 500 times its size/);
  });

  it.runIf(hasRealData())("opens as LOBSTER and Bybit publish it", async () => {
    const { records, description } = await inspectFile(
      realData("lobster/LOBSTER_SampleFile_AAPL_2012-06-21_1.zip"),
    );
    expect([records, description]).toEqual([118_497, expect.stringContaining("orderbook_1.csv")]);
    expect(await inspectFile(realData("bybit/xrpusdt-ob500.data.zip"))).toMatchObject({
      format: "bybit",
      records: 50,
    });
  });
});

describe.runIf(available("python3", findProgram("python3") !== undefined))("bzip2", () => {
  const script = "import bz2,sys; sys.stdout.buffer.write(bz2.compress(sys.stdin.buffer.read(), 1))";
  const bzip2 = (input: string | Buffer) => execFileSync("python3", ["-c", script], { input });
  const text = csvOf(databentoRows(asMbo(syntheticMarket(2000)), "raw"));
  const packed = bzip2(text);

  it("gives the same records from several blocks, and from several streams", async () => {
    const expected = await readAll(saved(text));
    expect(await readAll(saved(packed))).toEqual(expected);
    expect(await readAll(saved(Buffer.concat([bzip2(text.slice(0, 999)), bzip2(text.slice(999))])))).toEqual(
      expected,
    );
  });

  it("is refused if it is cut or altered", async () => {
    for (const damaged of [
      packed.subarray(0, 900),
      packed.subarray(0, -3),
      Buffer.from(packed).fill(1, 700, 704),
    ])
      expect(await refusal(damaged)).toMatch(/truncated or damaged bzip2 data/);
  });
});
