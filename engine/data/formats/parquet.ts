import { open } from "node:fs/promises";
import type { DataType, LazyDataFrame } from "nodejs-polars";
import { InputError, messageOf } from "../../errors.js";
import { mapsFile } from "../records/column-mapping-schema.js";
import type { Format, Reading } from "../records/record-source.js";
import { Batch } from "../table/batch.js";
import { columnKey, type Table } from "../table/table.js";
import { isDatabentoHeader } from "./databento/columns.js";
import { readDatabentoTable } from "./databento/table.js";
import { listColumnsOf } from "./mapped/find-columns.js";
import { readMappedTable } from "./mapped/table.js";

const MAGIC = "PAR1";
/** A row group is decoded once for each slice that touches it, so slices are large. */
const SLICE_ROWS = 1 << 18;
const SLICE_CELLS = 1 << 23;
/** A guess at how many cells a list is worth. */
const LIST_WIDTH = 100;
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

/** Columns of lists are left out, apart from those with these keys. */
export async function openParquetTable(reading: Reading, listNames: readonly string[] = []): Promise<Table> {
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
  const { asText } = await import("../table/parquet-lists.js");
  const flat = columns.filter(({ name, dtype }) =>
    ["List", "FixedSizeList"].includes(dtype.variant)
      ? listNames.includes(columnKey(name))
      : !["Struct", "Binary"].includes(dtype.variant),
  );

  // Every value crosses as text, because the binding rounds 64-bit integers and times. A row is one string.
  const cells = flat.map((series) => {
    const column = pl.nth(columns.indexOf(series));
    const value =
      series.dtype.variant === "Datetime" ? column.cast(pl.Datetime("ns")).cast(pl.Int64) : column;
    return asText(value, series.dtype).fillNull(pl.lit(""));
  });

  async function* readRows(): AsyncGenerator<Batch> {
    // A row of lists or of many levels is long, so fewer of them are held at once.
    const width =
      flat.length + LIST_WIDTH * flat.filter(({ dtype }) => dtype.variant.endsWith("List")).length;
    const sliceRows = Math.max(BATCH_ROWS, Math.min(SLICE_ROWS, Math.floor(SLICE_CELLS / width)));
    for (let first = 0; ; first += sliceRows) {
      const slice = attempt(
        `after row ${first}`,
        () =>
          scan()
            .slice(first, sliceRows)
            .select(pl.concatString(cells, SEPARATOR))
            .collectSync()
            .getColumns()[0],
      );
      for (let at = 0; at < slice.length; at += BATCH_ROWS) {
        yield batchOf(slice.slice(at, BATCH_ROWS).toArray() as string[], flat.length, first + at + 1);
      }
      if (slice.length < sliceRows) return;
      await releaseFrames(sliceRows * width);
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
    const { columns } = reading.options;
    const table = await openParquetTable(reading, columns ? listColumnsOf(columns) : []);
    if (mapsFile(columns)) return readMappedTable(reading, table, columns, "Parquet");
    if (isDatabentoHeader(table.header)) return readDatabentoTable(reading, table, "Parquet");
    throw new InputError(
      `${reading.name} is Parquet, but its columns (${table.header.slice(0, 20).join(", ")}) are not Databento's. Describe them with \`columns:\` in an experiment.`,
    );
  },
};
