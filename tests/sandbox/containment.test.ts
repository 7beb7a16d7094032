// None of these modules meets the gatekeeper: the runtime alone must hold them.
import { describe, expect, it } from "vitest";
import { ADD, ASK, BID, CLEAR } from "../../engine/data/records/record.js";
import { RecordBuilder } from "../../engine/data/records/record-builder.js";
import { bindFeature } from "../../engine/registry/bind-feature.js";
import load from "../../engine/registry/load-module.task.js";
import { bookStreamOf } from "../support/book-stream.js";
import { streamRows } from "../support/stream-rows.js";
import { moduleWith } from "./modules.js";

const START = 1_704_153_600_000_000_000n;
const LAST_SIZE = 987_654;

/** Three rows, whose bid sizes are 5, 12 and 987,666. */
function records() {
  const builder = new RecordBuilder().add({ time: START, action: CLEAR });
  builder.add({ time: START, action: ADD, side: ASK, price: 101, size: 5, orderId: 9 });
  [5, 7, LAST_SIZE].forEach((size, index) => {
    const time = START + BigInt(index + 1) * 1_000_000_000n;
    builder.add({ time, action: ADD, side: BID, price: 100, size, orderId: index + 1 });
  });
  return builder.take();
}

async function replay(...sources: string[]) {
  const columns = [];
  for (const [index, source] of sources.entries()) {
    const loaded = await load({ source });
    if (!("module" in loaded)) throw new Error(loaded.message);
    columns.push({ name: `c${index}`, feature: bindFeature(loaded.module, {}, () => undefined) });
  }
  const values = sources.map((): number[] => []);
  const { failures } = await streamRows(
    bookStreamOf("three rows", records()),
    { clock: { period: "event", maxGapS: 600 }, columns, horizonsS: [], targetUnit: "price" },
    ({ features }) => features.forEach((column, index) => values[index].push(...column)),
  );
  return { values, failures };
}

const TOOLKIT = 'import * as toolkit from "touchstone/feature";';
const running = (statement: string) =>
  moduleWith(
    `let event; return { onEvent(seen) { event = seen; }, value(book) { ${statement}; return 1; } };`,
    { top: TOOLKIT },
  );
const WITNESS = moduleWith(
  "return { value: (book) => Math.abs([book.bidSize(0)].map(toolkit.ratio.bind(0, 1)).length * book.bidSize(0)) };",
  { top: TOOLKIT },
);

async function expectEachToThrow(statements: string[]) {
  const { values, failures } = await replay(...statements.map(running), running("0"), WITNESS);
  const survivors = statements.filter((_, index) => !values[index].every(Number.isNaN));
  expect(survivors).toEqual([]);
  expect(failures.map(({ cause }) => cause)).toEqual(statements.map(() => "threw"));
  expect(values.slice(-2)).toEqual([
    [1, 1, 1],
    [5, 12, 12 + LAST_SIZE],
  ]);
}

describe("a feature that was never checked", () => {
  it("has no host, clock or randomness", () =>
    expectEachToThrow([
      ..."process console fetch setTimeout performance Date Intl Promise WeakRef FinalizationRegistry".split(
        " ",
      ),
      ..."SharedArrayBuffer Atomics globalThis guest gc".split(" "),
      "Math.random()",
      'require("node:fs")',
    ]));

  it("cannot make code", () =>
    expectEachToThrow([
      'eval("1")',
      'Function("return 1")',
      "WebAssembly.Module",
      'book.bidSize.constructor("return 1")',
      '({}).constructor.constructor("return 1")',
      '(function* () {}).constructor("yield 1")',
      '(async () => {}).constructor("return 1")',
      'require.constructor("return 1")',
    ]));

  it("cannot change the language, the toolkit, the book or the event", () =>
    expectEachToThrow([
      "Math.abs = () => 0",
      "Array.prototype.map = () => []",
      "Object.prototype.onBook = () => {}",
      "Object.setPrototypeOf(Float64Array.prototype, null)",
      "Object.getPrototypeOf([].values()).next = () => ({ done: true })",
      "Error.prepareStackTrace = (_, frames) => frames",
      'require("touchstone/feature").ratio = () => 0',
      "toolkit.DecayedSum.prototype.at = () => 0",
      "book.mid = 0",
      "book.bidSize = () => 0",
      "Object.getPrototypeOf(book).bidSize = () => 0",
      'Object.defineProperty(book, "mid", { value: 0 })',
      "book.bidSize.note = 1",
      "event.size = 0",
      "event.note = 1",
      "params.note = 1",
      "inputs.note = 1",
    ]));

  it("can reach no buffer, and nothing that it could write to and another read", async () => {
    const crawler = moduleWith(
      `let event;
      const caught = (act) => { try { act(); } catch (error) { return Object.getPrototypeOf(error); } };
      return { onEvent(seen) { event = seen; }, value(book) {
        const found = new Set([book, event, params, inputs, require, require("touchstone/feature"), Math, JSON, Map, Set,
          Symbol, RegExp, Float64Array, DataView, ArrayBuffer, BigInt, caught(() => null.x), caught(() => missing),
          caught(() => "".normalize("x")), ...[[].values(), new Map().keys(), (function* () {})(), (async () => {})()]
            .map((sample) => Object.getPrototypeOf(Object.getPrototypeOf(sample)))]);
        let open = 0;
        for (const item of found) {
          if (Object(item) !== item) continue;
          if (ArrayBuffer.isView(item) || !Object.isFrozen(item)) open++;
          found.add(Object.getPrototypeOf(item));
          for (const key of [...Object.getOwnPropertyNames(item), ...Object.getOwnPropertySymbols(item)]) {
            const { value, get, set } = Object.getOwnPropertyDescriptor(item, key);
            found.add(value).add(get).add(set);
          }
        }
        return found.size > 500 ? open : -1;
      } };`,
    );
    expect((await replay(crawler)).values).toEqual([[0, 0, 0]]);
  });

  it("sees nothing of later records through a kept event or an odd level", async () => {
    const peeker = moduleWith(`let kept;
      const odd = [-1, -14, 0.5, 64, 1e9, 2 ** 32, NaN, Infinity, "0", "length", { valueOf: () => -3 }];
      return { onEvent(event) { kept ??= event; }, value(book) {
        const seen = odd.flatMap((a) => [book.bidSize(a), book.askSize(a), book.bidDepth(a), book.bidCount(a),
          ...odd.map((b) => book.bidOrderSize(a, b))]);
        return Math.max(kept.size, ...seen.filter(Number.isFinite));
      } };`);
    expect((await replay(peeker)).values).toEqual([[5, 12, 12 + LAST_SIZE]]);
  });

  it("shares no module state with another copy of itself", async () => {
    const counter = moduleWith("return { value: () => ++count };", { top: "let count = 0;" });
    expect((await replay(counter, `${counter} `)).values).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });

  it("fails alone when it overflows the stack or throws something hostile", () =>
    expectEachToThrow([
      "(function deeper() { deeper(); })()",
      "throw { toString() { throw this; } }",
      "throw Object.create(null)",
    ]));
});
