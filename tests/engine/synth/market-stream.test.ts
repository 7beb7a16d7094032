import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { marketStream } from "../../../engine/synth/market-stream.js";
import { type Moment, strictReplay } from "./strict-replay.js";

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const signOf = (side: string) => (side === "B" ? 1 : -1);

function autocorrelation(values: number[]) {
  const mean = sum(values) / values.length;
  const centred = values.map((value) => value - mean);
  return (
    sum(centred.slice(1).map((value, i) => value * centred[i])) / sum(centred.map((value) => value ** 2))
  );
}

function totalsBy(seconds: number, moments: Moment[], amount: (now: Moment, before: Moment) => number) {
  const totals = new Array<number>(Math.ceil(moments.at(-1)!.time / seconds)).fill(0);
  moments.slice(1).forEach((now, i) => (totals[Math.floor(now.time / seconds)] += amount(now, moments[i])));
  return totals;
}

/** Bets on each next move. If the mid is a martingale, the result is a standard normal number. */
function winnings(moments: Moment[], position: (moment: Moment, index: number) => number) {
  const gains = moments.slice(0, -1).map((now, i) => position(now, i) * (moments[i + 1].mid - now.mid));
  return sum(gains) / Math.sqrt(sum(gains.map((gain) => gain ** 2)));
}

/** A signed count of records, halved every five seconds. */
function flowOf(counts: (record: Moment["records"][number]) => boolean) {
  let [flow, time] = [0, 0];
  return (now: Moment) => {
    flow =
      flow * 0.5 ** ((now.time - time) / 5) + sum(now.records.filter(counts).map(({ side }) => signOf(side)));
    time = now.time;
    return flow;
  };
}

const largeAdds = () => flowOf(({ action, size }) => action === "A" && size >= 8);

describe("a generated day", () => {
  it("is a valid order-level feed at any seed, day and event rate", async () => {
    const rates = fc.integer({ min: 2, max: 1000 });
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(400), rates, async (seed, day, eventRate) => {
        const durationS = Math.ceil(3000 / eventRate);
        const moments = await strictReplay(marketStream({ seed, eventRate, durationS }, day));
        expect(moments.length).toBeGreaterThan(100);
        expect(moments.at(-1)!.time).toBeLessThan(durationS);
      }),
      { numRuns: 12 },
    );
  });

  it("opens with a snapshot: a clear, then adds, the last of which ends the event", async () => {
    const [{ records }, next] = await strictReplay(marketStream({ durationS: 5 }));
    expect(records.map(({ action }) => action).join("")).toMatch(/^RA{20,}$/);
    expect(records.map(({ flags }) => flags)).toEqual([...records.slice(1).map(() => 40), 168]);
    expect(next.records.at(-1)!.flags).toBe(128);
  });

  it.each([
    [{ days: 0 }, "days is 0"],
    [{ days: 1.5 }, "whole number"],
    [{ eventRate: NaN }, "eventRate is NaN"],
    [{ signal: "deep_adds", strength: 0.9 }, "from 0 to 0.5"],
    [{ signal: "luck" }, "Choose from deep_adds"],
  ])("refuses %o", (options, message) => {
    expect(() => marketStream(options as never)).toThrow(message);
  });
});

describe("a market without a signal", () => {
  let moments: Moment[];
  beforeAll(async () => {
    moments = await strictReplay(marketStream({ seed: 1, durationS: 6 * 3600, eventRate: 5 }));
  });

  it("has about the asked event rate, every action and a varying spread", () => {
    expect(moments.length / (6 * 3600) / 5).toBeCloseTo(1, 0.5);
    const actions = new Set(moments.flatMap(({ records }) => records.map(({ action }) => action)));
    expect([...actions].sort().join("")).toBe("ACFMRT");
    expect(new Set(moments.map(({ spread }) => spread))).toEqual(new Set([0.25, 0.5, 0.75]));
  });

  it("has volatility that clusters and trade signs that persist", () => {
    const movement = totalsBy(30, moments, (now, before) => Math.abs(now.mid - before.mid));
    const buying = totalsBy(10, moments, ({ records: [first] }) =>
      first.action === "T" ? signOf(first.side) : 0,
    );
    expect(autocorrelation(movement)).toBeGreaterThan(0.4);
    expect(autocorrelation(buying)).toBeGreaterThan(0.1);
  });

  it.each<[string, () => (now: Moment, index: number) => number]>([
    ["a rise", () => () => 1],
    ["the longer queue", () => (now) => now.tilt],
    ["the last move", () => (now, i) => now.mid - moments[Math.max(0, i - 1)].mid],
    ["the trend", () => (now, i) => now.mid - moments[Math.max(0, i - 100)].mid],
    ["recent trades", () => flowOf(({ action }) => action === "T")],
    ["recent cancels", () => flowOf(({ action }) => action === "C")],
    ["recent large adds", largeAdds],
  ])("pays nothing for betting on %s", (_, position) => {
    expect(Math.abs(winnings(moments, position()))).toBeLessThan(3.5);
  });

  it("differs from one with a signal, where the same bet wins", async () => {
    const planted = marketStream({ seed: 1, durationS: 6 * 3600, eventRate: 5, signal: "deep_adds" });
    expect(winnings(await strictReplay(planted), largeAdds())).toBeGreaterThan(3.5);
  });
});
