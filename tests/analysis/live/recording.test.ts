import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { openBook } from "../../../engine/data/open-book.js";
import { pipedSource } from "../../../engine/live/sources/piped.js";
import { tcpSource } from "../../../engine/live/sources/tcp.js";
import { levelMarket, tardisUpdates } from "../../engine/data/crypto/level-market.js";
import { dbnFile } from "../../engine/data/dbn-writer.js";
import { asMbo, OPEN, syntheticMarket } from "../../engine/data/market.js";
import { readAll, refusal, saved } from "../../engine/data/read.js";
import { CLI, touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { batchRows, EVENTS, every, listen, nowNs, order, sessionOf, snapshotAt, watch } from "./streams.js";

const filesIn = (folder: string) =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
const KEYS = "id: x\ndata_paths: [tape]\ntarget_s: [1]\nfeatures: [depth_imbalance, mid_momentum]\n";

describe("a recording", () => {
  it("replays as what was shown, through a lost connection and a quiet end", async () => {
    const address = await listen((socket, count) => {
      const now = nowNs();
      socket.write(dbnFile([...snapshotAt(now, 100 + count), order(now + 1n, 3, "B", 98)]));
      if (count === 0) setTimeout(() => socket.end(), 2000);
    });
    const record = scratchFolder();
    const session = sessionOf(tcpSource(address), { clock: every(100), record });
    const { rows } = await watch(session, (seen) => seen.rows.filter(([, mid]) => mid === 101).length > 3);
    // It may have rolled, if an hour has just ended.
    const parts = filesIn(record).map((path) => readFileSync(path));
    const joined = Buffer.concat(
      parts.map((bytes, at) => (at === 0 ? bytes : bytes.subarray(bytes.indexOf("\n") + 1))),
    );
    expect(await batchRows(await openBook(saved(joined)), every(100))).toEqual(rows);
  });

  it("keeps fractional sizes, opens when its last block is torn, and is refused when damaged", async () => {
    const [record, text] = [scratchFolder(), tardisUpdates(levelMarket(200))];
    const { rows } = await watch(sessionOf(pipedSource(new PassThrough().end(text), "pipe"), { record }));
    const [path] = filesIn(record);
    expect(path).toMatch(/BTCUSDT_20240301T000000Z\.rec$/);
    expect(await batchRows(await openBook(path, { instrument: "BTCUSDT" }), EVENTS)).toEqual(rows);
    const bytes = readFileSync(path);
    const torn = await readAll(
      saved(Buffer.concat([bytes, bytes.subarray(bytes.indexOf("\n") + 1).subarray(0, 20)])),
    );
    expect(torn).toEqual({ records: (await readAll(path)).records, anomalies: { cut_last_line: 1 } });
    expect(await refusal(Buffer.from(bytes).fill(0, 300, 310))).toMatch(/damaged/);
  });

  it("rolls each hour, and run gives the rows that were shown", async () => {
    const cwd = scratchFolder({ "x.yaml": `${KEYS}sample: 10s\n` });
    const slow = asMbo(syntheticMarket(1500)).map((record) => ({
      ...record,
      time: OPEN + (record.time - OPEN) * 24n,
    }));
    writeFileSync(join(cwd, "day.dbn"), dbnFile(slow));
    const flags = ["--from", "day.dbn", "--speed", "5000", "--record", "tape", "--format", "csv"];
    const live = await touchstone(["live", "x.yaml", ...flags], { cwd });
    expect(filesIn(join(cwd, "tape"))).toHaveLength(3);
    expect((await touchstone(["run", "x.yaml", "--format", "csv"], { cwd })).exitCode).toBe(0);
    const lines = filesIn(join(cwd, "runs/x/rows"))
      .filter((path) => path.endsWith(".csv"))
      .flatMap((path) => readFileSync(path, "utf8").trimEnd().split("\n").slice(1));
    expect(lines.map((line) => line.replace(/,[^,]*$/, ""))).toEqual(live.stdout.split("\n").slice(1));
  });

  it.each([
    ["SIGKILL", 1000, undefined],
    ["SIGINT", 0, 0],
  ] as const)("holds every record that was shown before %s", async (signal, afterMs, exitCode) => {
    const cwd = scratchFolder({ "x.yaml": KEYS });
    const records = [...snapshotAt(OPEN, 100), order(OPEN + 1n, 3, "B", 98), order(OPEN + 2n, 4, "B", 100)];
    const child = execa(process.execPath, [CLI, "live", "x.yaml", "--from", "-", "--record", "tape"], {
      cwd,
      reject: false,
    });
    child.stdin.write(dbnFile(records));
    for await (const line of child.iterable({ preserveNewlines: false })) {
      if ((JSON.parse(line) as { mid: number }).mid !== 100.5) continue;
      await sleep(afterMs);
      child.kill(signal);
    }
    expect((await child).exitCode).toBe(exitCode);
    expect(await readAll(filesIn(join(cwd, "tape"))[0])).toEqual({ records, anomalies: {} });
  });
});
