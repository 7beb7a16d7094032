import { describe, expect, it } from "vitest";
import { ASK, BID, CANCEL, FILL, MODIFY, TRADE } from "../../../engine/data/records/record.js";
import { boundFeature } from "../../../engine/registry/bind-feature.js";
import { scratchPool } from "../../support/pool.js";
import { probe } from "../replay/damaged-market.js";
import { addedSize, columnOf } from "./features.js";
import { at, quote, rowsOf } from "./scripted-rows.js";

const pool = scratchPool();

describe("a feature", () => {
  const records = [
    quote(0, BID, 99, 1, { size: 5 }),
    quote(0, ASK, 101, 2),
    quote(1, BID, 99, 3, { size: 7 }),
    quote(2, BID, 98, 4),
    quote(4, BID, 99, 3, { action: MODIFY, size: 6 }),
    quote(5, ASK, 99, 9, { action: TRADE, size: 2 }),
    quote(6, BID, 99, 1, { action: FILL, size: 2 }),
    quote(8, BID, 98, 1, { action: MODIFY, size: 3 }),
    quote(9, BID, 98, 1, { action: CANCEL, size: 3 }),
  ];

  it.each([
    ["orderAge", [0, 0, 0, 3, NaN, 6, 8, 1]],
    ["level", [0, 0, 1, 0, 0, 0, 1, 1]],
    ["sizeAhead", [0, 5, 0, 5, NaN, 0, 0, 1]],
    ["previousPrice", [NaN, NaN, NaN, 99, NaN, 99, 99, 98]],
    ["previousSize", [NaN, NaN, NaN, 7, NaN, 5, 5, 3]],
    ["orderNumber", [1, 2, 3, 2, NaN, 0, 0, 0]],
    ["sign", [-1, 1, 1, 1, -1, 1, 1, 1]],
  ])("is told each record's %s", async (field, expected) => {
    const column = await columnOf(
      pool,
      "probe",
      `let x = 0; return { onEvent(e) { x = e.${field}; }, value: () => x };`,
    );
    const { rows } = await rowsOf(records, { clock: { period: "event", maxGapS: 600 }, columns: [column] });
    expect(rows.map((row) => row[2])).toEqual(expected);
  });

  it("is told only of the actions that it declares, however many features there are", async () => {
    const counter = `let n = 0; return { onEvent() { n++; }, onBook() { n += 100; }, value: () => n };`;
    const declarations = ['actions: ["trade", "fill"],', 'actions: ["modify"],', "", 'actions: ["add"],'];
    const columns = [];
    for (let index = 0; index < 20; index++)
      columns.push(await probe(`counter_${index}`, counter, declarations[index < 4 ? index : 3]));
    const { rows } = await rowsOf(records, { clock: { period: "event", maxGapS: 600 }, columns });
    expect(rows.at(-1)?.slice(2)).toEqual([802, 802, 809, ...Array<number>(17).fill(804)]);
  });

  it("hears of a record after its inputs have, whichever actions they declare", async () => {
    const input = await probe("input", `let n = 0; return { onEvent() { n++; }, value: () => n };`);
    const body = `let n = 0; return { onEvent() { n = inputs.all.value(); }, value: () => n };`;
    const user = await probe("user", body, 'actions: ["cancel"],');
    const feature = boundFeature(user.feature.module, {}, { all: input.feature });
    const { rows } = await rowsOf(records, { columns: [{ name: "user", feature }] });
    expect(rows.at(-1)?.[2]).toBe(9);
  });

  it.each(["[]", '["trades"]', '"trade"'])("that declares the actions %s is refused", async (actions) => {
    await expect(probe("wrong", "return { value: () => 1 };", `actions: ${actions},`)).rejects.toThrow(
      "`actions` must list one or more of add, cancel, modify, trade, fill.",
    );
  });

  it("that throws is named with its line and time, and the other columns survive", async () => {
    const body = `return { value(book) {\n if (book.time >= 2) throw new Error("no");\n return 1; } };`;
    const { rows, summary } = await rowsOf(records.slice(0, 4), {
      columns: [await columnOf(pool, "faulty", body), await addedSize(pool)],
    });
    expect(rows.map((row) => row.slice(2))).toEqual([
      [1, 6],
      [1, 13],
      [NaN, 14],
    ]);
    expect(summary.failures).toMatchObject([
      { id: "faulty", cause: "threw", hook: "value", line: 4, time: at(2) },
    ]);
  });

  it("carries nothing from one file to the next, even at its top level", async () => {
    const body = `return { value: () => ++calls };\n} }); let calls = 0; void ({ a() {`;
    const columns = [await columnOf(pool, "counter", body)];
    const damaged = [...records, quote(9, BID, 1, 77, { action: CANCEL })];
    const first = await rowsOf(damaged, { columns });
    expect(first.rows.at(-1)?.[2]).toBe(10);
    expect(await rowsOf(damaged, { columns })).toEqual(first);
  });
});
