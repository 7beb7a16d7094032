import { describe, expect, it } from "vitest";
import { ASK, BID, CANCEL, HALT, NONE, RESUME, TRADE } from "../../../engine/data/records/record.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { windowOf } from "../../../engine/experiment/row-request.js";
import { lossWarnings } from "../../../engine/rows/health.js";
import { at, OPENING, quote, rowsOf } from "./scripted-rows.js";

const mark = (seconds: number, action = NONE) => ({ time: at(seconds), action });
const range = (from: number, to: number, step = 1) =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
const timesOf = (rows: number[][]) => rows.map(([time]) => time);
const withoutTarget = (rows: number[][]) => timesOf(rows.filter((row) => Number.isNaN(row[2])));
const windowWith = (keys: string) =>
  windowOf(parseExperiment(`id: e\ndata_paths: [d]\ntarget_s: [1]\n${keys}`, "e.yaml"));

describe("a wide spread", () => {
  /** From 30 s to 35 s the only ask is a stub. */
  const stub = [
    ...[quote(0, BID, 99.99, 1), quote(0, ASK, 100.01, 2), quote(0, ASK, 105, 3)],
    ...[quote(30, ASK, 100.01, 2, { action: CANCEL }), quote(35, ASK, 100.01, 4), mark(50)],
  ];
  const clock = (maxSpreadBps: number | "off") => ({ clock: { period: 1e9, maxGapS: 600, maxSpreadBps } });

  it("gives no row and no target by default, and a warning", async () => {
    const { rows, summary } = await rowsOf(stub, { horizonsS: [10] });
    expect(timesOf(rows)).toEqual([...range(0, 29), ...range(35, 50)]);
    expect(withoutTarget(rows)).toEqual([...range(20, 24), ...range(41, 50)]);
    expect(summary.warnings).toEqual([expect.stringMatching(/^For 5 s the spread was too wide/)]);
  });

  it("is judged by the instrument's own past", async () => {
    const usual = [quote(0, BID, 80, 1), quote(0, ASK, 120, 2), mark(20), mark(40)];
    const before = (await rowsOf(usual)).rows;
    expect(timesOf(before)).toEqual(range(0, 40));
    const tightLater = [
      quote(41, BID, 99.99, 3),
      quote(41, ASK, 100.01, 4),
      ...range(50, 500, 10).map((s) => mark(s)),
    ];
    expect((await rowsOf([...usual, ...tightLater])).rows.slice(0, 41)).toEqual(before);
  });

  it("is too wide from the start at a tenth of the price, unless that is a few ticks", async () => {
    const opening = (bid: number, ask: number) =>
      rowsOf([quote(0, BID, bid, 1), quote(0, ASK, ask, 2), mark(5)]);
    expect([(await opening(8.81, 11.72)).rows.length, (await opening(0.45, 0.6)).rows.length]).toEqual([
      0, 6,
    ]);
  });

  it("becomes usual if it lasts", async () => {
    const { rows } = await rowsOf([...stub.slice(0, 4), ...range(31, 400).map((s) => mark(s))]);
    expect(timesOf(rows)).not.toContain(35);
    expect(timesOf(rows)).toContain(400);
  });

  it("follows `max_spread_bps`, which lets a spread of just that much pass", async () => {
    expect((await rowsOf(stub, clock(2))).rows).toHaveLength(46);
    expect((await rowsOf(stub, clock(1.9))).rows).toHaveLength(0);
    expect((await rowsOf(stub, clock("off"))).rows).toHaveLength(51);
  });
});

describe("a halt", () => {
  const halted = [...OPENING, mark(20, HALT), quote(22, BID, 100, 3), mark(25, RESUME), mark(50)];

  it("has no row in it and no target across it", async () => {
    const { rows } = await rowsOf(halted, { horizonsS: [10] });
    expect(timesOf(rows)).toEqual([...range(0, 19), ...range(25, 50)]);
    expect(withoutTarget(rows)).toEqual([...range(10, 19), ...range(41, 50)]);
  });

  it("has no row on the event clock either", async () => {
    const { rows } = await rowsOf(halted, { clock: { period: "event", maxGapS: 600 } });
    expect(timesOf(rows)).toEqual([0, 25, 50]);
  });

  it("is the first thing said when it takes a large share", async () => {
    const { health } = (await rowsOf(halted)).summary;
    expect(health).toEqual([{ date: "2023-11-15", seconds: 50, usable_s: 45, lost_s: { halted: 5 } }]);
    expect(lossWarnings(health)).toEqual([expect.stringMatching(/^10% of .* was halted for 10%/)]);
    expect(lossWarnings([{ ...health[0], usable_s: 95 }])).toEqual([]);
  });
});

describe("a closed market", () => {
  it("gives no target from the book that it left standing", async () => {
    const { rows } = await rowsOf([...OPENING, mark(100), mark(1000), mark(1020)], { horizonsS: [10] });
    expect(withoutTarget(rows)).toEqual([...range(91, 700), ...range(1011, 1020)]);
  });

  it("gives no rows once nothing but deep orders has moved for ten minutes", async () => {
    const trickle = range(100, 2000, 100).map((s) => quote(s, BID, 50, s));
    const records = [
      ...OPENING,
      quote(0, BID, 101, 0, { action: TRADE }),
      ...trickle,
      quote(2050, BID, 100, 3),
    ];
    const { rows, summary } = await rowsOf(records);
    expect(timesOf(rows).slice(-2)).toEqual([699, 2050]);
    expect(summary.health[0].lost_s).toEqual({ frozen: 1350 });
  });
});

describe("trading hours", () => {
  const HOUR = 3600;
  /** Three days from Wednesday 15 November 2023, 00:00 UTC. */
  const days = [...OPENING, ...range(600, 72 * HOUR - 600, 600).map((s) => mark(s))];
  const hoursWith = async (keys: string) => {
    const request = {
      clock: { period: HOUR * 1e9, maxGapS: 600 },
      horizonsS: [HOUR],
      window: windowWith(keys),
    };
    const { rows, summary } = await rowsOf(days, request);
    const hours = (times: number[]) => times.map((time) => time / HOUR);
    return { rows: hours(timesOf(rows)), closes: hours(withoutTarget(rows)), health: summary.health };
  };

  it("keep rows in the sessions, and no target passes a close", async () => {
    const found = await hoursWith(
      'sessions: ["09:00-11:00", "13:00-14:00"]\nholidays: [2023-11-16, 2023-11-17]',
    );
    expect([found.rows, found.closes]).toEqual([
      [9, 10, 11, 13, 14],
      [11, 14],
    ]);
    expect(found.health[0]).toMatchObject({ usable_s: 3 * HOUR, lost_s: { outside_hours: 21 * HOUR } });
  });

  it("end early on the dates given, in the experiment's zone", async () => {
    const keys =
      'start_time: "12:00"\nend_time: "15:00"\ntimezone: America/New_York\nearly_closes: { 2023-11-16: "13:00" }';
    expect(await hoursWith(keys)).toMatchObject({
      rows: [17, 18, 19, 20, 41, 42, 65, 66, 67, 68],
      closes: [42],
    });
  });

  it("count a session over midnight to the date on which it ends", async () => {
    const { rows } = await hoursWith("sessions: 23:00-01:00\nholidays: 2023-11-16");
    expect(rows).toEqual([0, 1, 47, 48, 49, 71]);
  });

  it.each([
    ["sessions: [09:30]", /line 4.*09:30-16:00/],
    ["holidays: [2023-02-30]", /line 4.*must be a date/],
    ['early_closes: { tomorrow: "13:00" }', /line 4.*must be a date/],
    ["max_spread_bps: -1", /line 4.*max_spread_bps/],
  ])("refuse %s", (keys, message) => expect(() => windowWith(keys)).toThrow(message));
});
