import { describe, expect, it } from "vitest";
import type { RecordFields } from "../../../engine/data/records/record-builder.js";
import {
  ASK,
  BID,
  CANCEL,
  F_LAST,
  F_MBP,
  F_TOB,
  KIND_INFER_SIDE,
  KIND_STATE_ONLY,
  NO_SIDE,
  SET_LEVEL,
  TRADE,
} from "../../../engine/data/records/record.js";
import { scratchPool } from "../../support/pool.js";
import { columnOf } from "../rows/features.js";
import { quote, rowsOf } from "../rows/scripted-rows.js";

const pool = scratchPool();
const level = (price: number, size: number, more = {}) =>
  quote(0, price < 100 ? BID : ASK, price, 0, { action: SET_LEVEL, size, ...more });
const trade = (price: number, size: number, side = ASK) => quote(0, side, price, 0, { action: TRADE, size });

/** The size that each record added, or cancelled if negative, on a book of 10 at 99 and 10 at 101. */
async function flowsOf(records: RecordFields[]) {
  const body = `let x = 0; return {
    onEvent(e) { x = e.action === "add" ? e.size : e.action === "cancel" ? -e.size : 0; },
    value() { const flow = x; x = 0; return flow; } };`;
  const { rows } = await rowsOf([level(99, 10), level(101, 10), ...records], {
    clock: { period: "event", maxGapS: 600 },
    columns: [await columnOf(pool, "flow", body)],
  });
  return rows.slice(1).map((row) => row[2]);
}

describe("a level's change", () => {
  const flagged = (flag: number, price: number, size: number, more = {}) =>
    quote(0, BID, price, 0, { size, flags: flag | F_LAST, ...more });

  it.each([
    ["is an add or a cancel", [level(99, 14), level(101, 4), level(98, 3), level(98, 0)], [4, -6, 3, -3]],
    ["is nothing where trades explain it", [trade(99, 1), trade(99, 2), level(99, 7)], [0, 0, 0]],
    ["is what trades leave over, once", [trade(99, 3), level(99, 5), level(99, 4)], [0, -2, -1]],
    ["counts what made up for a trade", [trade(101, 3, NO_SIDE), level(101, 12)], [0, 5]],
    ["ignores trades at other prices", [trade(100, 3), trade(101, 3, BID), level(99, 7)], [0, 0, -3]],
    ["takes no hidden size for an add", [level(98, 1), trade(99, 25), level(99, 0)], [1, 0, 0]],
    ["is no flow where it is state only", [level(98, 5, { kind: KIND_STATE_ONLY }), level(98, 6)], [0, 1]],
    [
      "comes from aggregated levels",
      [flagged(F_MBP, 99, 12), flagged(F_MBP, 99, 5, { action: CANCEL })],
      [2, -5],
    ],
    [
      "comes from quotes",
      [flagged(F_TOB, 99, 8), flagged(F_TOB, 99.5, 1), flagged(F_TOB, 99, 8)],
      [-2, 1, 0],
    ],
  ])("%s", async (_, records, flows) => {
    expect(await flowsOf(records)).toEqual(flows);
  });
});

describe("a trade that came with no side", () => {
  it("takes that of the quote it reached, or else of the last change of price", async () => {
    const trades = [100, 101, 99, 99.5, 99.5, 100.5, 100.25, 102].map((price) => ({
      ...trade(price, 1, NO_SIDE),
      kind: KIND_INFER_SIDE,
    }));
    const body = "let x = 0; return { onEvent(e) { x = e.sign; }, value: () => x };";
    const { rows } = await rowsOf([level(99, 10), level(101, 10), ...trades, trade(101, 1, NO_SIDE)], {
      clock: { period: "event", maxGapS: 600 },
      columns: [await columnOf(pool, "sign", body)],
    });
    expect(rows.slice(1).map((row) => row[2])).toEqual([0, 1, -1, 1, 1, 1, -1, 1, 0]);
  });
});
