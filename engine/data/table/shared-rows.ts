import { countAnomaly } from "../records/anomalies.js";
import { carry, type Reading } from "../records/record-source.js";
import type { Batch } from "./batch.js";
import { peek } from "./peek.js";
import type { Table } from "./table.js";

/** At least this many of a file's last rows are compared with the next file's first. */
const TAIL_ROWS = 1 << 16;

/** The end of the previous file of a chain. */
interface Tail {
  batches: Batch[];
  columns: readonly number[];
}

function keysOf(batches: readonly Batch[], columns: readonly number[]): string[] {
  return batches.flatMap((batch) =>
    batch.numbers.map((_, row) => columns.map((column) => batch.cell(row, column)).join("\n")),
  );
}

/**
 * Leaves out the first rows of a file where they repeat, in `columns`, the last of the file that it
 * continues. A reader that tracks open orders must see each row once.
 */
export function withoutSharedRows(reading: Reading, table: Table, columns: readonly number[]): Table {
  if (!reading.options.carried) return table;
  const tail = carry<Tail>(reading, "last rows", () => ({ batches: [], columns: [] }));

  async function* batches(): AsyncGenerator<Batch> {
    const earlier = keysOf(tail.batches, tail.columns);
    const { opening, table: whole } = await peek(table, (_, rows) => rows >= earlier.length);
    let shared = overlapOf(earlier, keysOf(opening, columns));
    countAnomaly(reading.anomalies, "shared_records", shared);
    reading.otherRecords += shared;
    if (opening.length > 0) Object.assign(tail, { batches: [], columns });
    let kept = 0;
    for await (const batch of whole.batches) {
      tail.batches.push(batch);
      kept += batch.length;
      while (kept - tail.batches[0].length >= TAIL_ROWS) kept -= tail.batches.splice(0, 1)[0].length;
      if (shared < batch.length) yield shared > 0 ? batch.from(shared) : batch;
      shared = Math.max(0, shared - batch.length);
    }
  }
  return { ...table, batches: batches() };
}

/** How many of the last `earlier` are the first of `later`. */
function overlapOf(earlier: readonly string[], later: readonly string[]): number {
  for (let start = Math.max(0, earlier.length - later.length); start < earlier.length; start++) {
    let at = start;
    while (at < earlier.length && earlier[at] === later[at - start]) at++;
    if (at === earlier.length) return at - start;
  }
  return 0;
}
