import type { ReplayBatch, ReplayConsumer } from "../../replay/runtime/replay-batch.js";

/**
 * For a replay that may have to start again. Each call of the result gives a consumer for one attempt, which passes on
 * only the rows and ticks that no earlier attempt did. Attempts may cut their batches differently.
 */
export function onceEach(consume: ReplayConsumer): () => ReplayConsumer {
  const passed = { rows: 0, ticks: 0, records: 0 };
  return () => {
    let rows = 0;
    let ticks = 0;
    return (batch) => {
      const [oldRows, oldTicks] = [passed.rows - rows, passed.ticks - ticks];
      rows += batch.times.length;
      ticks += batch.ticks.times.length;
      if (rows < passed.rows || ticks < passed.ticks || batch.records < passed.records) return;
      Object.assign(passed, { rows, ticks, records: batch.records });
      return consume(oldRows + oldTicks > 0 ? without(batch, oldRows, oldTicks) : batch);
    };
  };
}

/** A batch less its first rows and ticks. */
function without(batch: ReplayBatch, rows: number, ticks: number): ReplayBatch {
  const { times, mids, rowsBefore, conditions } = batch.ticks;
  return {
    ...batch,
    times: batch.times.subarray(rows),
    mid: batch.mid.subarray(rows),
    features: batch.features.map((column) => column.subarray(rows)),
    ticks: {
      times: times.subarray(ticks),
      mids: mids.subarray(ticks),
      rowsBefore: rowsBefore.subarray(ticks).map((before) => before - rows),
      conditions: conditions.subarray(ticks),
    },
  };
}
