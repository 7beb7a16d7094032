import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../../engine/errors.js";
import { column } from "../../../analysis/live/streams.js";
import { streamRows } from "../../../support/stream-rows.js";
import { afterEach, saved } from "../read.js";
import * as market from "./level-market.js";
import { type Files, openListed } from "./listed.js";

const columns = [
  await column("volume", `sum += event.action === "trade" ? event.sign * event.size : 0`, "sum"),
  await column("best", "", "book.bidSize(0) + 1e3 * book.askSize(0)"),
  await column("depth", "", "book.bidDepth(20) + 1e3 * book.askDepth(20)"),
  await column("flow", "sum += event.action.length * event.sign * event.size", "sum"),
];

async function rowsOf(files: Files, width = columns.length) {
  const rows: number[][] = [];
  const clock = { period: "event", maxGapS: 600 } as const;
  const request = { clock, columns: columns.slice(0, width), horizonsS: [1], targetUnit: "bps" } as const;
  await streamRows(await openListed(files), request, (batch) => {
    const cells = [batch.times, batch.mid, ...batch.targets, ...batch.features];
    batch.times.forEach((_, row) => rows.push(cells.map((column) => column[row])));
  });
  return rows;
}

function formatsOf(steps: market.Step[]): Record<string, Files> {
  const { capture, binanceMessages, bybitMessages } = market;
  const trades = market.tardisTrades(steps);
  const changes = steps.filter((step) => "book" in step);
  const unstamped = () => "";
  return {
    "Tardis's updates": { "book.csv": market.tardisUpdates(steps), "prints.csv.gz": gzipSync(trades) },
    "Tardis's snapshots": { "book.csv": market.tardisSnapshots(steps, 25), "prints.csv": trades },
    "Binance spot": { capture: capture(steps, binanceMessages(steps, "spot")) },
    "Binance USD-M, in nanoseconds": {
      capture: gzipSync(capture(steps, binanceMessages(steps, "usd-m"), (ms) => `${ms}000000 `)),
    },
    "Binance USD-M, after ISO times": {
      capture: capture(steps, binanceMessages(steps, "usd-m"), (ms) => `${new Date(ms).toISOString()} `),
    },
    "Binance COIN-M, bare": {
      capture: capture(steps, binanceMessages(steps, "coin-m", { bare: true }), unstamped),
    },
    "Binance's downloads": {
      "BTCUSDT_T_DEPTH_2024-03-01_depth_update.csv": market.binanceDepthCsv(steps, "set"),
      "BTCUSDT_T_DEPTH_2024-03-01_depth_snap.csv": market.binanceDepthCsv(steps, "snap"),
      "BTCUSDT-trades-2024-03-01.zip": market.zipOf({
        "BTCUSDT-trades-2024-03-01.csv": market.binanceTradesCsv(steps),
      }),
    },
    "a Bybit capture": { capture: capture(steps, bybitMessages(steps)) },
    "Bybit's download": {
      "ob500.data.zip": market.zipOf({ "ob500.data": capture(changes, bybitMessages(changes), unstamped) }),
      "prints.csv": trades,
    },
  };
}

const steps = market.levelMarket(1500);
const [[, plain], ...others] = Object.entries(formatsOf(steps));
const expected = await rowsOf(plain);

describe("one market of levels", () => {
  it("gives a row for each message, with the mid and the volume that were written", () => {
    let [mid, volume] = [0, 0];
    expect(expected).toHaveLength(steps.length);
    for (const [at, step] of steps.entries()) {
      if ("book" in step) mid = (Number(step.book.bids[0][0]) + Number(step.book.asks[0][0])) / 2;
      else volume += (step.buy ? 1 : -1) * Number(step.trade[1]);
      expect(expected[at][0]).toBe((step.ms - market.START_MS) * 1e6);
      expect(expected[at][1]).toBeCloseTo(mid, 8);
      expect(expected[at][3]).toBeCloseTo(volume, 8);
    }
  });

  // Two sides change in one message in the order of its rows, so sums of flow may differ in their last digits.
  const rounded = (rows: number[][]) => rows.map((row) => row.with(-1, Math.round(row.at(-1)! * 1e6)));

  it.each(others)("gives the same rows as %s", async (_, files) => {
    expect(rounded(await rowsOf(files))).toEqual(rounded(expected));
  });

  it.each([
    ["quotes", market.tardisQuotes(steps)],
    ["five levels", market.tardisSnapshots(steps, 5)],
  ])("gives the same best level and trades as Tardis's %s", async (_, book) => {
    const files = { "book.csv": book, "prints.csv": market.tardisTrades(steps) };
    expect(await rowsOf(files, 2)).toEqual(expected.map((row) => row.slice(0, 5)));
  });
});

describe("a damaged file of levels", () => {
  const contents = Object.values(formatsOf(steps.slice(0, 25))).flatMap((files) => Object.values(files));

  it("gives a result, or an error that names it, wherever it is changed or cut", async () => {
    const edits = fc.array(
      fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0-.,"e\n{[')))),
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...contents),
      edits,
      fc.option(fc.nat()),
      async (content, changes, cut) => {
        const bytes = Buffer.from(content);
        for (const [at, value] of changes.slice(0, 3)) bytes[at % bytes.length] = value;
        const path = saved(bytes.subarray(0, cut === null ? undefined : cut % bytes.length));
        await afterEach(path, () => 0).catch((error: unknown) => {
          if (!(error instanceof InputError && error.message.startsWith(path))) throw error;
        });
      },
    );
    await fc.assert(property, { seed: 21, numRuns: 600 });
  });
});
