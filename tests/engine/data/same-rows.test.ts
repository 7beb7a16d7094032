import { describe, expect, it } from "vitest";
import { inspectFile } from "../../../engine/replay/inspect-file.js";
import { openBook, type ReadOptions } from "../../../engine/data/open-book.js";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import { scratchPool } from "../../support/pool.js";
import { total } from "../replay/book/reference-book.js";
import { streamRows } from "../../support/stream-rows.js";
import { dbnHeader, mbpRecords } from "./dbn-writer.js";
import { asMbo, syntheticMarket } from "./market.js";
import { saved } from "./read.js";
import { samplesOf } from "./samples.js";
import { csvOf, lobsterBookRows, lobsterRows } from "./writers.js";

const pool = scratchPool();

async function column(name: string, perEvent: string, value: string) {
  const source = `import { defineFeature } from "touchstone/feature";
    export default defineFeature({ id: "${name}", hypothesis: "It shows what a feature is told.", create() {
      let sum = 0;
      return { onEvent(event) { sum += ${perEvent}; }, value: (book) => ${value} };
    } });`;
  return { name, feature: bindFeature(await loadModule(source, pool), {}, () => undefined) };
}

const columns = [
  await column("volume", `event.action === "trade" ? event.sign * event.size : 0`, "sum"),
  await column("depth", "0", "book.bidDepth(10) + 1e6 * book.askDepth(10) + book.bidCount(1) / 100"),
  await column(
    "orders",
    "event.action.length * event.sign * event.price + event.level + (event.orderAge || 0) + (event.sizeAhead || 0)",
    "sum + book.askOrderSize(0, 1) + book.bidOrderAge(0, 0)",
  ),
];

/** Strictly, since this market executes orders out of their turn, which a repair would take for damage. */
async function rowsOf(path: string, options?: ReadOptions, width = columns.length) {
  const rows: number[][] = [];
  const clock = { period: "event", maxGapS: 600 } as const;
  const request = { clock, columns: columns.slice(0, width), horizonsS: [1], targetUnit: "bps" } as const;
  const { failures } = await streamRows(
    await openBook(path, { ...options, strict: true }),
    request,
    (batch) => {
      const cells = [batch.times, batch.mid, ...batch.targets, ...batch.features];
      batch.times.forEach((_, row) =>
        rows.push([Number(batch.origin), ...cells.map((column) => column[row])]),
      );
    },
  );
  expect(failures).toEqual([]);
  return rows;
}

const messages = syntheticMarket(1500);
const [plain, ...others] = samplesOf(messages);
const expected = await rowsOf(saved(plain.content));

describe("one market", () => {
  it("gives a row for nearly every message, and counts buyers' volume as positive", () => {
    const executions = messages.filter(({ kind }) => kind === "execute");
    expect(expected.length).toBeGreaterThan(1400);
    expect(expected.at(-1)![4]).toBe(
      total(executions.map(({ side, size }) => (side === "A" ? size : -size))),
    );
  });

  it.each(others)("gives the same rows as $name, told by content", async ({ content, options, format }) => {
    const path = saved(content);
    expect(await rowsOf(path, options)).toEqual(expected);
    expect((await inspectFile(path, options)).format).toBe(format);
  });

  it("gives the same rows as LOBSTER with its orderbook file", async () => {
    saved(csvOf(lobsterBookRows(messages, 20)), "ACME_2024-03-15_orderbook_20.csv");
    expect(await rowsOf(saved(csvOf(lobsterRows(messages)), "ACME_2024-03-15_message_20.csv"))).toEqual(
      expected,
    );
  });

  it("gives the same trades and ten levels as MBP-10", async () => {
    const file = Buffer.concat([dbnHeader({ schema: 2 }), ...mbpRecords(asMbo(messages), 10)]);
    expect(await rowsOf(saved(file), {}, 2)).toEqual(expected.map((row) => row.slice(0, -1)));
  });
});
