import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { openBook } from "../../../engine/data/open-book.js";
import { pipedSource } from "../../../engine/live/sources/piped.js";
import { storedSource } from "../../../engine/live/sources/stored.js";
import { Random } from "../../../engine/random.js";
import {
  binanceMessages,
  capture,
  levelMarket,
  tardisUpdates,
} from "../../engine/data/crypto/level-market.js";
import { dbnFile } from "../../engine/data/dbn-writer.js";
import { asMbo, syntheticMarket } from "../../engine/data/market.js";
import { saved } from "../../engine/data/read.js";
import { samplesOf } from "../../engine/data/samples.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { ESH4, hasRealData } from "../../support/prerequisites.js";
import { batchRows, EVENTS, every, sessionOf, watch } from "./streams.js";

async function* inPieces(bytes: Buffer, most: number) {
  const random = new Random(most, "pieces");
  for (let at = 0; at < bytes.length; await setImmediate())
    yield bytes.subarray(at, (at += 1 + random.below(most)));
}

const steps = levelMarket(900);
const wanted = ["DBN in several zstd frames", "pandas CSV", "pretty JSON Lines in gzip", "a mapped CSV"];
const samples = [
  ...samplesOf(syntheticMarket(1500)).filter(({ name }) => wanted.includes(name)),
  { name: "Tardis", content: Buffer.from(tardisUpdates(steps)) },
  { name: "Binance", content: Buffer.from(capture(steps, binanceMessages(steps, "spot"))) },
].map((sample, at) => ({ options: {}, ...sample, clock: at % 2 === 0 ? EVENTS : every(250) }));

describe("a stream", () => {
  it.each(samples)(
    "of $name, in pieces of any size, gives the rows of its file",
    async ({ content, options, clock }) => {
      const expected = await batchRows(await openBook(saved(content), options), clock);
      const source = pipedSource(inPieces(content, 90), "pipe");
      expect(expected.length).toBeGreaterThan(500);
      expect((await watch(sessionOf(source, { clock, read: options ?? {} }))).rows).toEqual(expected);
    },
  );

  it("of a paced file takes its time, and gives the same rows", async () => {
    const records = asMbo(syntheticMarket(300));
    const path = saved(dbnFile(records));
    const lengthMs = Number(records.at(-1)!.time - records[0].time) / 1e6;
    const started = performance.now();
    const { rows } = await watch(sessionOf(storedSource(path, lengthMs / 1500), { clock: every(50) }));
    expect(performance.now() - started).toBeGreaterThanOrEqual(1499);
    expect(rows).toEqual(await batchRows(await openBook(path), every(50)));
  });

  it("says at once what it cannot read, and which book to choose", async () => {
    const refusal = (content: string | Buffer) =>
      watch(sessionOf(pipedSource(inPieces(Buffer.from(content), 1e6), "pipe")));
    await expect(refusal("<html>\n<body>\n")).rejects.toThrow(/^pipe is an HTML/);
    await expect(refusal("PAR1 and more")).rejects.toThrow(/cannot stream/);
    const two = asMbo(syntheticMarket(9)).map((record, at) => ({ ...record, instrument: at % 2 }));
    await expect(refusal(dbnFile(two))).rejects.toThrow(/holds 2 books/);
  });
});

describe.runIf(hasRealData())("touchstone live", () => {
  it("prints run's CSV, less the targets, for a real day on standard input and the whole library", async () => {
    const cwd = scratchFolder();
    const keys = `id: es\ndata_paths: [${JSON.stringify(ESH4)}]\ntarget_s: [10]\nsample: 2s\nstart_time: "23:05:00"\n`;
    writeFileSync(join(cwd, "es.yaml"), keys);
    expect((await touchstone(["run", "es.yaml", "--format", "csv"], { cwd })).exitCode).toBe(0);
    const run = readFileSync(join(cwd, "runs/es/rows/esh4-glbx-mdp3-20231225.mbo.csv"), "utf8");
    const live = await touchstone(["live", "es.yaml", "--from", "-", "--format", "csv"], {
      cwd,
      input: readFileSync(ESH4),
    });
    expect(live.stderr).toContain("68,792 records gave 1,650 rows");
    expect(live.stdout.split("\n")).toEqual(
      run
        .trimEnd()
        .replace(/,[^,\n]*$/gm, "")
        .split("\n"),
    );
  });
});
