import fc from "fast-check";
import { RecordBuilder } from "../../../engine/data/records/record-builder.js";
import * as R from "../../../engine/data/records/record.js";
import { boundFeature } from "../../../engine/registry/bind-feature.js";
import load from "../../../engine/registry/load-module.task.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import type { ReplayConsumer, ReplaySummary } from "../../../engine/replay/runtime/replay-batch.js";
import { sourceOf } from "../rows/features.js";
import { MIDNIGHT } from "../rows/scripted-rows.js";

const weighted = <T>(...choices: [number, T][]) =>
  fc.constantFrom(...choices.flatMap(([weight, value]) => Array<T>(weight).fill(value)));

const step = fc.record({
  pauseMs: weighted([300, 0], [400, 3], [200, 90], [20, 1300], [4, -40], [1, 700_000]),
  action: weighted(
    [300, R.ADD],
    [200, R.CANCEL],
    [150, R.MODIFY],
    [30, R.TRADE],
    [40, R.FILL],
    [1, R.CLEAR],
    [1, R.HALT],
    [9, R.RESUME],
    [2, R.NONE],
  ),
  flags: weighted([400, R.F_LAST], [90, 0], [1, R.F_SNAPSHOT], [1, R.F_LAST | R.F_MAYBE_BAD_BOOK]),
  orderId: fc.integer({ min: 1, max: 90 }),
  ticksAway: fc.oneof(
    { weight: 150, arbitrary: fc.integer({ min: 1, max: 14 }) },
    { weight: 1, arbitrary: fc.constant(-2) },
  ),
  size: fc.integer({ min: 0, max: 9 }),
});

/** By its variety it may lack its clear, its closing flag or its single time. */
function addSnapshot(builder: RecordBuilder, time: bigint, variety: number): void {
  if (variety & 1) builder.add({ time, action: R.CLEAR, flags: R.F_SNAPSHOT });
  for (let orderId = 1; orderId <= 30; orderId++) {
    const [side, ticks] = orderId % 2 ? [R.BID, -orderId] : [R.ASK, orderId];
    const flags = R.F_SNAPSHOT | (variety & 2 && orderId % 15 === 0 ? R.F_LAST : 0);
    const late = variety & 4 && orderId === 7 ? -5n : 0n;
    builder.add({
      time: time + late,
      action: R.ADD,
      side,
      price: 1000 + ticks / 100,
      size: 3,
      orderId,
      flags,
    });
  }
}

/** Order flow with every fault that the book knows: lost and repeated messages, crosses, halts, clears and late times. */
export function damagedMarket(seed: number, records: number): Int32Array {
  const builder = new RecordBuilder();
  let time = MIDNIGHT + 3_600_000_000_000n;
  for (const { pauseMs, ticksAway, ...fields } of fc.sample(step, {
    seed,
    numRuns: records,
    unbiased: true,
  })) {
    time += BigInt(pauseMs) * 1_000_001n;
    if (fields.flags === R.F_SNAPSHOT) addSnapshot(builder, time, fields.size);
    const side = fields.orderId % 2 ? R.BID : R.ASK;
    builder.add({ ...fields, time, side, price: 1000 + (side === R.BID ? -ticksAway : ticksAway) / 100 });
  }
  return builder.take().slice();
}

export async function probe(id: string, body: string, fields = "", on?: string): Promise<FeatureColumn> {
  const loaded = await load({ source: sourceOf(id, body, fields) });
  if (!("module" in loaded)) throw new Error(loaded.message);
  return { name: id, feature: boundFeature(loaded.module, {}, {}, on) };
}

/** A feature whose value depends on every bit of these expressions at every call of the hook, and on their order. */
export const digestOf = (id: string, hook: "onEvent" | "onBook" | "value", expressions: string[]) =>
  probe(
    id,
    `const cell = new Float64Array(1), words = new Int32Array(cell.buffer);
    let digest = 0;
    const add = (x) => { cell[0] = x === x ? x : 0.123; digest = (Math.imul(digest ^ words[0], 16777619) + words[1]) | 0; };
    return { value: () => digest, ${hook}(it) { ${expressions.map((each) => `add(${each});`).join(" ")} return digest; } };`,
  );

export const EVENT_FIELDS = [
  "it.action.charCodeAt(0)",
  ..."sign price size time completeTime orderAge level previousPrice previousSize orderNumber"
    .split(" ")
    .map((name) => `it.${name}`),
];
export const BOOK_FIELDS = [
  ...["time", "mid", "spread", "bidLevels", "askLevels", "bidDepth(10)", "askDepth(3)"].map(
    (name) => `it.${name}`,
  ),
  ...["bidPrice", "askPrice", "bidSize", "askSize", "bidCount", "askCount"].flatMap((name) =>
    Array.from({ length: 10 }, (_, level) => `it.${name}(${level})`),
  ),
];

/** All that a replay gives, with each column as text, which is quick to compare. */
export async function outcomeOf(replay: (consume: ReplayConsumer) => Promise<ReplaySummary>) {
  const columns: string[] = [];
  let rows = 0;
  const summary = await replay(({ times, mid, ticks, features }) => {
    rows += times.length;
    [times, mid, ticks.times, ticks.mids, ticks.conditions, ...features].forEach(
      (values, index) =>
        (columns[index] = (columns[index] ?? "") + (values.length > 0 ? `${values.join()},` : "")),
    );
  });
  return { columns, rows, summary };
}
