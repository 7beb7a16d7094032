import type { Batch } from "./batch.js";
import type { Table } from "./table.js";

/** The table's first batches, until `enough` says so of the latest, and the table with all of them still to come. */
export async function peek(
  table: Table,
  enough: (latest: Batch, rows: number) => boolean,
): Promise<{ opening: Batch[]; table: Table }> {
  const rest = table.batches[Symbol.asyncIterator]();
  const opening: Batch[] = [];
  for (let rows = 0; ;) {
    const next = await rest.next();
    if (next.done) break;
    opening.push(next.value);
    if (enough(next.value, (rows += next.value.length))) break;
  }
  const waiting = [...opening];
  async function* batches(): AsyncGenerator<Batch> {
    yield* waiting.splice(0);
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { opening, table: { ...table, batches: batches() } };
}
