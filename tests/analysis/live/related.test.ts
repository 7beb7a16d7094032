import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { pipedSource } from "../../../engine/live/sources/piped.js";
import { storedSource } from "../../../engine/live/sources/stored.js";
import { tcpSource } from "../../../engine/live/sources/tcp.js";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { withBookStream } from "../../../engine/rows/with-book-stream.js";
import { dbnFile, mboRecord } from "../../engine/data/dbn-writer.js";
import { asMbo, syntheticMarket } from "../../engine/data/market.js";
import { readAll, saved } from "../../engine/data/read.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import {
  batchRows,
  column,
  columns,
  EVENTS,
  listen,
  nowNs,
  order,
  sessionOf,
  snapshotAt,
  watch,
} from "./streams.js";

const watching = [
  ...columns,
  ...columns.map(({ name, feature }) => ({
    name: `other_${name}`,
    feature: bindFeature(feature.module, {}, () => undefined, "other"),
  })),
];
function coming() {
  let resolve!: (socket: NodeJS.WritableStream) => void;
  return { promise: new Promise<NodeJS.WritableStream>((settle) => (resolve = settle)), resolve };
}
const fileOf = (location: string) => ({ location, bytes: 0, fingerprint: "" });

/** What `run` computes, with the other book's news this late. */
async function expectedRows(
  main: string,
  other: string,
  delay: number,
  instruments: (string | undefined)[] = [],
) {
  const read = { instrument: instruments[1] };
  const from = String((await readAll(other, read)).records[0].time);
  const related = { other: { read, delay, legs: [{ file: fileOf(other), from }] } };
  const request = { file: fileOf(main), read: { instrument: instruments[0] }, related };
  return withBookStream(request, (stream) => batchRows(stream, EVENTS, watching));
}

describe("a related book", () => {
  const own = asMbo(syntheticMarket(5000));
  // The same market a little later, and with every third time equal to one of the main book's.
  const others = own.map((record, at) => ({
    ...record,
    instrument: 8,
    time: own[Math.min(at + 9 - (at % 3), own.length - 1)].time,
  }));
  const both = dbnFile(
    [...own, ...others].sort((a, b) => Number(a.time - b.time)),
    { mappings: { ACME: [{ id: 7 }], BETA: [{ id: 8 }] } },
  );
  const path = saved(both);

  it("in the same piped stream gives run's rows, equal times included", async () => {
    const pipe = new PassThrough();
    for (let at = 0; at < both.length; at += 999) pipe.write(both.subarray(at, at + 999));
    const source = pipedSource(pipe.end(), "pipe", 2);
    const related = { other: { source, read: { instrument: "BETA" }, delay: 0, retryForS: 1 } };
    const { rows } = await watch(
      sessionOf(source, { read: { instrument: "ACME" }, columns: watching, related }),
    );
    expect(rows.at(-1)!.at(-1)).toBeGreaterThan(0);
    expect(rows).toEqual(await expectedRows(path, path, 0, ["ACME", "BETA"]));
  });

  it("keeps its delay, and its state when a feature takes the worker down", async () => {
    const hog = await column("hog", "if (++sum > 5000) kept.push(new Array(3e7).fill(0.5))", "1");
    const source = storedSource(path, Infinity);
    const related = { other: { source, read: { instrument: "BETA" }, delay: 3e9, retryForS: 1 } };
    const session = sessionOf(source, { read: { instrument: "ACME" }, columns: [...watching, hog], related });
    const { rows, messages } = await watch(session);
    expect(messages.join()).toMatch(/hog failed.*(MB|memory)/);
    expect(session.status().failed_features).toEqual(["hog"]);
    expect(rows.map((row) => row.slice(0, -1))).toEqual(
      await expectedRows(path, path, 3e9, ["ACME", "BETA"]),
    );
  });

  it("that is late does not hold up a market, and is recorded as it was seen", async () => {
    const start = nowNs();
    const [main, late] = [coming(), coming()];
    const [source, other] = await Promise.all(
      [main, late].map(async ({ resolve }) => tcpSource(await listen(resolve))),
    );
    void main.promise.then((socket) =>
      socket.write(dbnFile([...snapshotAt(start, 100), order(start + 9n, 3, "B", 98)])),
    );
    const [record, beside] = [scratchFolder(), scratchFolder()];
    const related = { other: { source: other, read: {}, delay: 0, retryForS: 1, record: beside } };
    const session = sessionOf(source, { columns: watching, related, record });
    let sent = 0;
    const { rows } = await watch(session, async (seen) => {
      if (seen.rows.length < 2) return false;
      if (sent++ === 0) (await late.promise).write(dbnFile(snapshotAt(start, 50)));
      await sleep(50);
      (await main.promise).write(mboRecord(order(start + BigInt(100 * sent), 3 + sent, "B", 90)));
      return seen.rows.at(-1)!.at(-1) === 5005;
    });
    expect([rows[1].at(-1), session.status().anomalies]).toEqual([NaN, { late_record: 3 }]);
    const [first, second] = [record, beside].map((folder) => join(folder, readdirSync(folder)[0]));
    expect((await expectedRows(first, second, 0)).slice(0, rows.length)).toEqual(rows);
  });

  it("is found by the command where the experiment says", async () => {
    const keys =
      "id: x\ndata_paths: [a]\ninstrument: ACME\ntarget_s: [1]\nsample: 5s\nrelated: { b: { instrument: BETA, delay_ms: 40 } }\n";
    const cwd = scratchFolder({ a: both, "x.yaml": `${keys}features: [{ id: trade_imbalance, on: b }]\n` });
    const { stdout } = await touchstone(["live", "x.yaml", "--from", "-", "--format", "csv"], {
      cwd,
      input: both,
    });
    await touchstone(["run", "x.yaml", "--format", "csv"], { cwd });
    expect(`${stdout}\n`).toBe(
      readFileSync(join(cwd, "runs/x/rows/a.csv"), "utf8").replace(/,[^,\n]*$/gm, ""),
    );
  });
});
