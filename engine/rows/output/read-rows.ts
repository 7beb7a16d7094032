import { createReadStream } from "node:fs";
import type { DataFrame, DataType, Expr, LazyDataFrame } from "nodejs-polars";
import type { RowBatch } from "../row-batch.js";
import { withLocalFile } from "../../storage/files.js";
import { exactInteger, pl, releaseFrames } from "../../data/table/polars.js";
import {
  formatOf,
  MID_COLUMN,
  type RowSchema,
  rowsPerGroup,
  SYMBOL_COLUMN,
  TIME_COLUMN,
  valueColumns,
} from "./row-schema.js";

const CSV_BLOCK_BYTES = 8 << 20;
/** A frame is decoded, has its nulls filled, and is copied out. */
const COPIES_IN_READING = 3;
const NEWLINE = 10;
const DAY = 86_400_000_000_000n;

/** A file of rows as a lazy frame, with the same column types in either format. */
export function scanRows(path: string, schema: RowSchema): LazyDataFrame {
  if (formatOf(path) === "parquet") return pl.scanParquet(path, { glob: false });
  return withDatetime(pl.scanCSV(scanPath(path), { schema: csvTypes(schema) }));
}

/** The path as `scanRows` gives it to Polars, which takes that of a CSV file for a glob. */
export function scanPath(path: string): string {
  return formatOf(path) === "csv" ? path.replace(/[[\]*?]/g, "[$&]") : path;
}

/** Hands over a file's rows in order, a few megabytes at a time. `consume` returns false to stop. */
export function forEachFrame(
  location: string,
  schema: RowSchema,
  consume: (frame: DataFrame) => boolean | Promise<boolean>,
  firstRow: number = 0,
): Promise<void> {
  return withLocalFile(location, async (path) => {
    // Parquet can start at any group of rows. CSV must be read from the top.
    const isCsv = formatOf(location) === "csv";
    let unwanted = isCsv ? firstRow : firstRow % rowsPerGroup(schema);
    const frames = isCsv ? csvFrames(path, schema) : parquetFrames(path, schema, firstRow - unwanted);
    for await (const frame of frames) {
      const wanted = frame.height - unwanted;
      if (wanted > 0 && !(await consume(unwanted > 0 ? frame.tail(wanted) : frame))) break;
      unwanted = Math.max(0, -wanted);
      await releaseFrames(COPIES_IN_READING * frame.height * frame.width);
    }
  });
}

/** A frame's times as nanoseconds since the UTC midnight before its first row, which it must have. */
export function timesOf(frame: DataFrame): Pick<RowBatch, "origin" | "times"> {
  const [first] = frame.getColumn(TIME_COLUMN).head(1).cast(pl.Int64).toTypedArray() as BigInt64Array;
  const origin = first - (first % DAY);
  return { origin, times: floatsOf(frame, pl.col(TIME_COLUMN).cast(pl.Int64).sub(exactInteger(origin))) };
}

/** Copies a frame's columns out, with NaN for null. */
export function batchOf(frame: DataFrame, schema: RowSchema): RowBatch {
  function column(name: string): Float64Array {
    const series = frame.getColumn(name);
    const isReady = series.nullCount() === 0 && pl.Float64.equals(series.dtype as DataType);
    return isReady ? (series.rechunk().toTypedArray() as Float64Array) : floatsOf(frame, pl.col(name));
  }
  return {
    ...timesOf(frame),
    get mid() {
      return column(MID_COLUMN);
    },
    features: schema.features.map(column),
    targets: schema.targets.map(column),
  };
}

/** One numeric expression of a frame, with NaN for null. */
export function floatsOf(frame: DataFrame, values: Expr): Float64Array {
  const floats = frame.lazy().select(values.cast(pl.Float64).fillNull(pl.lit(NaN)));
  return floats.collectSync().toSeries().rechunk().toTypedArray() as Float64Array;
}

async function* parquetFrames(path: string, schema: RowSchema, firstRow: number): AsyncGenerator<DataFrame> {
  const length = rowsPerGroup(schema);
  const read = (offset: number): Promise<DataFrame> =>
    pl.scanParquet(path, { glob: false }).slice(offset, length).collect();
  let next = read(firstRow);
  try {
    for (let offset = firstRow + length; ; offset += length) {
      const frame = await next;
      // It is decoded while this one is used. A failure is raised when it is awaited.
      if (frame.height === length) void Promise.allSettled([(next = read(offset))]);
      if (frame.height > 0) yield frame;
      if (frame.height < length) return;
    }
  } finally {
    await Promise.allSettled([next]);
  }
}

async function* csvFrames(path: string, schema: RowSchema): AsyncGenerator<DataFrame> {
  let header: Buffer = Buffer.alloc(0);
  let rest: Buffer = Buffer.alloc(0);
  for await (const block of createReadStream(path, {
    highWaterMark: CSV_BLOCK_BYTES,
  }) as AsyncIterable<Buffer>) {
    const text = Buffer.concat([header, rest, block]);
    header = text.subarray(0, text.indexOf(NEWLINE) + 1);
    const end = text.lastIndexOf(NEWLINE) + 1;
    rest = text.subarray(end);
    if (end === header.length) continue;
    yield await withDatetime(
      pl.readCSV(text.subarray(0, end), { schema: csvTypes(schema) }).lazy(),
    ).collect();
  }
}

function csvTypes(schema: RowSchema): Record<string, DataType> {
  return {
    [TIME_COLUMN]: pl.Int64,
    ...(schema.symbol !== undefined && { [SYMBOL_COLUMN]: pl.String }),
    ...Object.fromEntries(valueColumns(schema).map((name) => [name, pl.Float64])),
  };
}

function withDatetime(frame: LazyDataFrame): LazyDataFrame {
  return frame.withColumns(pl.col(TIME_COLUMN).cast(pl.Datetime("ns", "UTC")));
}
