import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compressFrame } from "../../../engine/data/bytes/zstd.js";
import { inspectFile } from "../../../engine/replay/inspect-file.js";
import { InputError } from "../../../engine/errors.js";
import { scratchFolder } from "../../support/folders.js";
import { anyRecord, dbnFile, dbnHeader, mbpRecords } from "./dbn-writer.js";
import { asMbo, syntheticMarket } from "./market.js";
import { readAll, refusal, saved } from "./read.js";
import { samplesOf } from "./samples.js";
import { csvOf, databentoJson, databentoRows, itchFile, lobsterRows, parquetFile } from "./writers.js";

const messages = syntheticMarket(20);
const records = asMbo(messages);
const dbn = dbnFile(records);
const csv = csvOf(databentoRows(records, "pretty"));
const lobster = csvOf(lobsterRows(messages));
const patched = (bytes: Buffer, at: number, ...values: number[]) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(values), bytes.subarray(at + values.length)]);

describe("a damaged file", () => {
  it.each<[string, string | Buffer, RegExp]>([
    ["that is empty", "", /is empty/],
    ["that is an error page", "<!DOCTYPE html><title>403, Forbidden</title>", /HTML.*fetch it again/],
    ["that is a server's error", '{"detail": "Not authenticated"}', /server's error message/],
    ["that is a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\n", /git lfs pull/],
    ["that is a zip archive", "PK\x03\x04\0\0", /zip archive/],
    ["that is some other table", "when,what,how much\n1,2,3\n", /"when,what,how much".*`columns:`/],
    ["of a newer DBN version", patched(dbn, 3, 4), /version 4.*Update Touchstone/],
    ["of a schema with no book", dbnHeader({ schema: 4 }), /schema trades.*no order book/],
    [
      "of mixed types with no book",
      Buffer.concat([dbnHeader({ schema: 0xffff }), anyRecord(0, 48)]),
      /none that describes a book/,
    ],
    [
      "of trades as CSV",
      "ts_recv,ts_event,rtype,action,side,price,size\n",
      /no column order_id.*no order book/,
    ],
    ["whose header is over the limit", patched(dbn, 4, 255, 255, 255, 255), /byte 4.*512 MiB/],
    ["whose symbol list overruns the header", patched(dbn, 112, 255, 255, 255, 255), /symbol lists/],
    ["cut inside its DBN header", dbn.subarray(0, 200), /truncated.*byte 200/],
    [
      "cut inside a DBN record",
      dbn.subarray(0, 360 + 56 + 9),
      /truncated.*9 bytes into the record at byte 416/,
    ],
    ["with a DBN record of no length", patched(dbn, 416, 0), /record at byte 416.*0 bytes/],
    ["cut inside a zstd frame", compressFrame(dbn).subarray(0, -3), /truncated.*zstd frame/],
    [
      "with bytes after its zstd data",
      Buffer.concat([compressFrame(dbn), Buffer.from("surplus")]),
      /damaged zstd data after byte \d+/,
    ],
    ["cut inside its gzip data", gzipSync(csv).subarray(0, -9), /truncated.*gzip/],
    ["cut inside a CSV row", csv.slice(0, -20), new RegExp(`line ${records.length + 1}: .*truncated`)],
    [
      "cut inside a JSON record",
      databentoJson(records, "raw").slice(0, -9),
      new RegExp(`line ${records.length}: .*truncated`),
    ],
    ["cut inside an ITCH message", itchFile(messages).subarray(0, 60), /truncated.*message at byte 55/],
    ["cut before its Parquet footer", parquetFile(records).subarray(0, -5), /truncated.*footer/],
    [
      "with a word for a number",
      csv.replace(",160,2,7,", ",160,two,7,"),
      /line 2, column publisher_id: "two"/,
    ],
    ["with a quote that never closes", csv.replace(",ACME", ',"ACME'), /line 2: a quote/],
    ["with a line over the limit", csv + "9".repeat(2 << 20), /line \d+: .*1 MiB/],
    ["with a LOBSTER order on no side", `${lobster}34300,1,1,1,1,0`, /line 21, column direction/],
    ["with a bad first LOBSTER line", lobster.replace(/^[\d.]+/, "n/a"), /line 1, column time: "n\/a"/],
  ])("%s is refused with the place and the cause", async (_, content, message) => {
    expect(await refusal(content)).toMatch(message);
  });

  it("is told from a missing file and from a folder", async () => {
    await expect(inspectFile("no such.dbn")).rejects.toThrow("no such.dbn does not exist");
    await expect(inspectFile(scratchFolder())).rejects.toThrow("is a folder");
  });

  it("is told from a whole file of a day with no records", async () => {
    expect(await readAll(saved(dbnHeader()))).toEqual({ records: [], anomalies: { no_records: 1 } });
  });

  const levels = Buffer.concat([dbnHeader({ schema: 2 }), ...mbpRecords(records, 10)]);
  const samples = [
    ...samplesOf(messages).filter(({ name }) => name !== "Parquet with fixed prices"),
    { name: "MBP-10", content: levels, options: undefined },
  ];
  it.each(samples)("made from $name gives a result or a clear error", async ({ content, options }) => {
    const place = fc.noBias(fc.nat(content.length - 1));
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('\n",-.e9')));
    const changes = fc.array(fc.tuple(place, byte), { maxLength: 4 });
    const property = fc.asyncProperty(changes, fc.option(place, { freq: 2 }), async (edits, cut) => {
      const bytes = Buffer.from(content);
      for (const [at, value] of edits) bytes[at] = value;
      const path = saved(bytes.subarray(0, cut ?? undefined), "mutant 2024-03-15");
      for (const read of [inspectFile, readAll]) {
        await read(path, options).catch((error: unknown) => {
          expect(error).toBeInstanceOf(InputError);
          expect((error as Error).message).toContain(path);
        });
      }
    });
    await fc.assert(property, { numRuns: 40 });
  });
});
