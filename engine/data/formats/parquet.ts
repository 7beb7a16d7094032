import { open } from "node:fs/promises";
import type { DataType, LazyDataFrame } from "nodejs-polars";
import { InputError, messageOf } from "../../errors.js";
import type { Format, Reading } from "../records/record-source.js";
import { Batch } from "../table/batch.js";
import type { Table } from "../table/table.js";
import { isDatabentoHeader, readDatabentoTable } from "./databento/table.js";
import { readMappedTable } from "./mapped/table.js";

const MAGIC = "PAR1";
/** A row group is decoded once for each slice that touches it, so slices are large. */
const SLICE_ROWS = 1 << 18;
const BATCH_ROWS = 1 << 11;
/** ASCII's unit separator. */
const SEPARATOR = "\x1f";

/** Parquet is read from its footer, so it cannot be streamed through a decompressor. */
async function checkEnds({ path, name }: Reading): Promise<void> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const textAt = async (at: number): Promise<string> =>
      (await file.read(Buffer.alloc(4), 0, 4, at)).buffer.toString("latin1");
    if ((await textAt(0)) !== MAGIC)
      throw new InputError(`${name} is a compressed Parquet file. Unpack it first.`);
    if (size < 12 || (await textAt(size - 4)) !== MAGIC) {
      throw new InputError(
        `${name} is truncated: it ends at byte ${size}, before its Parquet footer. Copy it again.`,
      );
    }
  } finally {
    await file.close();
  }
}

async function openTable(reading: Reading): Promise<Table> {
  await checkEnds(reading);
  const { pl, releaseFrames } = await import("../table/polars.js");
  const scan = (): LazyDataFrame => pl.scanParquet(reading.path, { glob: false, hivePartitioning: false });
  function attempt<T>(place: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw new InputError(
        `${reading.name} has damaged Parquet data ${place} (${messageOf(error)}). Write or copy it again.`,
      );
    }
  }
  const columns: { name: string; dtype: DataType }[] = attempt("in its footer", () =>
    scan().limit(0).collectSync().getColumns(),
  );
  const flat = columns.filter(
    ({ dtype }) => !["List", "FixedSizeList", "Struct", "Binary"].includes(dtype.variant),
  );

  // Every value crosses as text, because the binding rounds 64-bit integers and times. A row is one string.
  const cells = flat.map((series) => {
    const column = pl.nth(columns.indexOf(series));
    const value =
      series.dtype.variant === "Datetime" ? column.cast(pl.Datetime("ns")).cast(pl.Int64) : column;
    return value.cast(pl.String).fillNull(pl.lit(""));
  });

  async function* readRows(): AsyncGenerator<Batch> {
    for (let first = 0; ; first += SLICE_ROWS) {
      const slice = attempt(
        `after row ${first}`,
        () =>
          scan()
            .slice(first, SLICE_ROWS)
            .select(pl.concatString(cells, SEPARATOR))
            .collectSync()
            .getColumns()[0],
      );
      for (let at = 0; at < slice.length; at += BATCH_ROWS) {
        yield batchOf(slice.slice(at, BATCH_ROWS).toArray() as string[], flat.length, first + at + 1);
      }
      if (slice.length < SLICE_ROWS) return;
      await releaseFrames(SLICE_ROWS * flat.length);
    }
  }
  return { header: flat.map(({ name }) => name), unit: "row", decimalMark: ".", batches: readRows() };
}

function batchOf(rows: readonly string[], width: number, first: number): Batch {
  const text = rows.join("\n");
  const batch = new Batch(width, rows.length, text);
  let at = 0;
  for (const [index, row] of rows.entries()) {
    const added = batch.addPlainLine(text, at, at + row.length, SEPARATOR.charCodeAt(0), first + index);
    if (!added) batch.addRow(row.split(SEPARATOR), first + index);
    at += row.length + 1;
  }
  return batch;
}

export const parquet: Format = {
  id: "parquet",
  async open(reading) {
    if (reading.head.toString("latin1", 0, 4) !== MAGIC) return undefined;
    const table = await openTable(reading);
    const { columns } = reading.options;
    if (columns) return readMappedTable(reading, table, columns, "Parquet");
    if (isDatabentoHeader(table.header)) return readDatabentoTable(reading, table, "Parquet");
    throw new InputError(
      `${reading.name} is Parquet, but its columns (${table.header.slice(0, 20).join(", ")}) are not Databento's. Describe them with \`columns:\` in an experiment.`,
    );
  },
};
