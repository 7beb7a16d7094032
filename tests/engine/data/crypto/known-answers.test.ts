import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { normalizeBookChanges, OrderBook as TardisBook } from "tardis-dev";
import { describe, expect, it } from "vitest";
import { openBook } from "../../../../engine/data/open-book.js";
import { openKernel } from "../../../../engine/replay/book/load-kernel.js";
import { OrderBook } from "../../../../engine/replay/book/order-book.js";
import { hasRealData, realData } from "../../../support/prerequisites.js";
import { afterEach, saved } from "../read.js";
import { lines } from "./level-market.js";

interface Line {
  text: string;
  message: { stream?: string; data?: Record<string, string | number> };
}

const linesOf = (name: string): Line[] =>
  gunzipSync(readFileSync(realData(`binance/${name}`)))
    .toString()
    .trimEnd()
    .split("\n")
    .map((text) => ({ text, message: JSON.parse(text.slice(text.indexOf("{"))) as Line["message"] }));
const isQuote = ({ message }: Line) => message.stream?.endsWith("bookTicker") ?? false;
const isDepth = ({ message }: Line) => message.stream?.includes("@depth") ?? true;
const fileOf = (some: Line[]) => saved(lines(some.map(({ text }) => text)));
const best = ({ bids, asks }: OrderBook, depth = 1) =>
  [bids, asks]
    .flatMap((side) => [...Array(depth).keys()].flatMap((at) => [side.price(at), side.size(at)]))
    .join();

describe.runIf(hasRealData())("real captures", () => {
  it("rebuild NEXOUSDT over three files to equal bookTicker at all 17,468 shared update ids", async () => {
    const days = ["23", "24", "25"].map((day) => linesOf(`nexousdt_202407${day}.dat.gz`));
    const quoted = new Map(
      days
        .flat()
        .filter(isQuote)
        .map(({ message: { data = {} } }) => [data.u, [data.b, data.B, data.a, data.A].map(Number).join()]),
    );
    const book = new OrderBook(openKernel(), 1e8);
    const carried = new Map<string, unknown>();
    const pairs: [string, string][] = [];
    // The reader is not shown the quotes, which it would otherwise use.
    for (const depth of days.map((day) => day.filter(isDepth))) {
      const stream = await openBook(fileOf(depth), { carried });
      let line = 0;
      for await (const chunk of stream.chunks) {
        for (let at = 0; at < chunk.length; at += 14) {
          book.apply(chunk, at, 0);
          const quote = chunk[at] & 0x100 ? undefined : quoted.get(depth[line++].message.data?.u ?? "");
          if (quote) pairs.push([best(book), quote]);
        }
      }
      expect(stream.anomalies()).toEqual({});
    }
    expect(pairs).toHaveLength(17_468);
    expect(pairs.filter(([ours, theirs]) => ours !== theirs)).toEqual([]);
  });

  it("give the book that tardis-dev builds from BTCUSDT futures, whose snapshot comes late", async () => {
    const all = linesOf("btcusdt_20240808.gz").slice(0, 20_000);
    const depth = all.filter(isDepth);
    const mapper = normalizeBookChanges("binance-futures", new Date(0));
    const theirs = new TardisBook({ removeCrossedLevels: false });
    const expected = depth.map(({ message }) => {
      const named = message.stream ? message : { stream: "btcusdt@depthSnapshot", data: message };
      for (const change of mapper.map(named, new Date(0)) ?? []) theirs.update(change);
      const sides = [theirs.bids(), theirs.asks()].map(([a, b, c]) => [a, b, c] as (typeof a | undefined)[]);
      return sides
        .flatMap((side) => side.flatMap((level) => [level?.price ?? NaN, level?.amount ?? 0]))
        .join();
    });
    const { seen, anomalies } = await afterEach(fileOf(depth), (book) => best(book, 3));
    expect([seen, anomalies]).toEqual([expected, {}]);
    // With the quotes too, the book is never crossed.
    expect((await afterEach(fileOf(all), () => 0)).anomalies).toEqual({});
  });
});
