import { readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { describe, expect, it, vi } from "vitest";
import { openBook } from "../../../engine/data/open-book.js";
import { pipedSource } from "../../../engine/live/sources/piped.js";
import { storedSource } from "../../../engine/live/sources/stored.js";
import { tcpSource } from "../../../engine/live/sources/tcp.js";
import {
  binanceMessages,
  capture,
  levelMarket,
  tardisQuotes,
} from "../../engine/data/crypto/level-market.js";
import { dbnFile, mboRecord } from "../../engine/data/dbn-writer.js";
import { asMbo, OPEN, syntheticMarket } from "../../engine/data/market.js";
import { saved } from "../../engine/data/read.js";
import {
  batchRows,
  column,
  columns,
  EVENTS,
  every,
  listen,
  nowNs,
  order,
  Seen,
  sessionOf,
  snapshotAt,
  watch,
} from "./streams.js";

describe("a connection that drops", () => {
  it("is made again after ever longer waits, and gives no row until a snapshot", async () => {
    const first = dbnFile([
      ...snapshotAt(OPEN, 100),
      order(OPEN + 1n, 3, "B", 98),
      order(OPEN + 2n, 4, "B", 100),
    ]);
    const orphans = [order(OPEN + 5n, 5, "B", 50), order(OPEN + 6n, 6, "A", 52)];
    const second = dbnFile([...orphans, ...snapshotAt(OPEN + 7n, 200), order(OPEN + 8n, 3, "B", 198)]);
    const address = await listen((socket, count) =>
      count === 0 ? socket.end(first.subarray(0, -9)) : count < 3 ? socket.destroy() : socket.write(second),
    );
    const session = sessionOf(tcpSource(address));
    const { rows, story, messages } = await watch(session, (seen) => seen.rows.length === 4);
    expect(rows.map(([time, mid]) => [Number(time - OPEN), mid]).join(" ")).toBe("0,100 1,100 7,200 8,200");
    expect(story).toEqual(["rows", "gap", "retry", "resumed", "rows"]);
    expect(messages.flatMap((text) => /again in (\S+) s/.exec(text)?.[1] ?? [])).toEqual([
      "0.25",
      "0.5",
      "1",
    ]);
    expect(session.status()).toMatchObject({ gaps: 1, anomalies: { feed_interrupted: 1 } });
  });

  it("gives no row from half a line, and is given up on in the end", async () => {
    const text = tardisQuotes(levelMarket(9));
    const address = await listen((socket) => socket.end(text.slice(0, -2), () => address.server.close()));
    const seen = new Seen();
    const session = sessionOf(tcpSource(address), { retryForS: 0.1 });
    const reading = async () => {
      for await (const updates of session.updates()) for (const update of updates) seen.add(update);
    };
    await expect(reading()).rejects.toThrow(/^Gave up on tcp:\/\/127\.0\.0\.1/);
    expect(seen.rows).toHaveLength(text.trimEnd().split("\n").length - 2);
    await expect(watch(sessionOf(tcpSource(address)))).rejects.toThrow(
      /gave no records \(connect ECONNREFUSED/,
    );
  });
});

it("says where a gap in the update ids stops the rows, and where a snapshot brings them back", async () => {
  const steps = levelMarket(12).filter((step) => "book" in step);
  const messages = binanceMessages(steps, "spot");
  const again = { lastUpdateId: 1000 + 2 * 6, ...steps[6].book };
  const kept = [0, 1, 2, 4, 5, 6, 7];
  const sent = kept.map((at) => (at === 6 ? again : messages[at]));
  const path = saved(
    capture(
      kept.map((at) => steps[at]),
      sent,
    ),
  );
  const { rows, story } = await watch(sessionOf(storedSource(path, Infinity)));
  expect(rows.map(([time]) => Number(time) / 1e6)).toEqual([0, 1, 2, 6, 7].map((at) => steps[at].ms));
  expect(story).toEqual(["rows", "gap", "resumed", "rows"]);
});

describe("a quiet stream", () => {
  it("gives its clock's rows and goes stale, and dates a late record after them", async () => {
    const pipe = new PassThrough();
    const start = nowNs();
    pipe.write(dbnFile([...snapshotAt(start, 100), order(start + 1n, 3, "B", 98)]));
    const session = sessionOf(pipedSource(pipe, "pipe"), { clock: every(100), staleAfterS: 0.5 });
    let sent = false;
    const { rows, story } = await watch(session, (seen) => {
      if (!sent && seen.story.includes("stale") && seen.rows.length > 3)
        sent = pipe.write(mboRecord(order(start + 2n, 4, "B", 100)));
      return seen.rows.at(-1)?.[1] === 100.5;
    });
    expect(new Set(rows.slice(1).map(([time], at) => time - rows[at][0]))).toEqual(new Set([100_000_000n]));
    expect(story).toContain("stale");
    expect(session.status().anomalies).toEqual({ late_record: 1 });
  });
});

describe("a reader that stops reading", () => {
  const many = (start: bigint, count: number) =>
    dbnFile([
      ...snapshotAt(start, 100),
      ...Array.from({ length: count }, (_, at) => order(start + BigInt(at), 3 + at, "B", 90)),
    ]);
  const wide = Array.from({ length: 100 }, (_, at) => ({ ...columns[1], name: `copy_${at}` }));

  async function stalled(start: bigint, until: (records: number) => boolean) {
    const session = sessionOf(pipedSource(new PassThrough().end(many(start, 40_000)), "pipe"), {
      columns: wide,
    });
    let [rows, dropped, waited] = [0, 0, false];
    for await (const updates of session.updates()) {
      if (!waited) await vi.waitUntil(() => until(session.status().records), { timeout: 100_000 });
      waited = true;
      for (const update of updates) {
        if ("rows" in update) rows += update.rows.times.length;
        if ("notice" in update)
          dropped += Number(/missed ([\d,]+) rows/.exec(update.notice.message)?.[1].replace(",", "") ?? 0);
      }
    }
    return { rows, dropped };
  }

  it("holds up a replay, which loses nothing", async () => {
    expect(await stalled(OPEN, (records) => records > 10_000)).toEqual({ rows: 40_001, dropped: 0 });
  });

  it("does not hold up a market, and is told how many rows it missed", async () => {
    const { rows, dropped } = await stalled(nowNs(), (records) => records === 40_003);
    expect([rows + dropped, dropped > 20_000]).toEqual([40_001, true]);
  });
});

it.runIf(process.platform === "linux")(
  "loses no row and changes no value when its worker is killed",
  async () => {
    const children = () =>
      readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, "utf8").trim().split(" ");
    const [before, pipe, bytes] = [children(), new PassThrough(), dbnFile(asMbo(syntheticMarket(400)))];
    pipe.write(bytes.subarray(0, 9000));
    const { rows } = await watch(sessionOf(pipedSource(pipe, "pipe"), { clock: every(250) }), (seen) => {
      if (pipe.writableEnded || seen.rows.length === 0) return;
      const started = children().filter((pid) => !before.includes(pid));
      expect(started).toHaveLength(1);
      process.kill(Number(started[0]), "SIGKILL");
      pipe.end(bytes.subarray(9000));
    });
    expect(rows).toEqual(await batchRows(await openBook(saved(bytes)), every(250)));
  },
);

describe("a feature that fails", () => {
  const path = saved(dbnFile(asMbo(syntheticMarket(5000))));

  it.each([
    ["throws", 'throw new Error("No more")', /No more/],
    ["hangs", "for (;;);", /still running after 5 s/],
  ])("when it %s goes null, and the others keep their values", async (_, fault, message) => {
    const bad = await column("bad", `if (++sum > 5000) { ${fault} }`, "1");
    const session = sessionOf(storedSource(path, Infinity), { columns: [...columns, bad] });
    const { rows, messages } = await watch(session);
    expect(rows.map((row) => row.slice(0, -1))).toEqual(await batchRows(await openBook(path), EVENTS));
    expect([rows[0].at(-1), rows.at(-1)!.at(-1)]).toEqual([1, NaN]);
    expect(messages.join()).toMatch(message);
    expect(session.status().failed_features).toEqual(["bad"]);
  });
});
