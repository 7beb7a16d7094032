import type { DataFrame, Expr } from "nodejs-polars";
import type { RowBatch } from "../row-batch.js";
import { FrameWriter } from "./frame-writer.js";
import { exactInteger, pl } from "../../data/table/polars.js";
import {
  type RowFormat,
  type RowSchema,
  rowsPerGroup,
  SYMBOL_COLUMN,
  TIME_COLUMN,
  valueColumns,
} from "./row-schema.js";

/**
 * Writes row batches to a local file. Rows go out in groups of a fixed size, so the bytes do not
 * depend on how they were batched, and one group is written while the next one fills.
 */
export class RowWriter {
  readonly #file: FrameWriter;
  readonly #names: readonly string[];
  readonly #symbol?: string;
  /** The times, then the value columns. */
  readonly #group: Float64Array[];
  #filled = 0;
  #origin = 0n;
  #writing?: Promise<void>;

  constructor(path: string, format: RowFormat, schema: RowSchema) {
    this.#file = new FrameWriter(path, format);
    this.#names = [TIME_COLUMN, ...valueColumns(schema)];
    this.#symbol = schema.symbol;
    this.#group = this.#names.map(() => new Float64Array(rowsPerGroup(schema)));
  }

  async add(batch: RowBatch): Promise<void> {
    if (batch.origin !== this.#origin && this.#filled > 0) await this.#flush();
    this.#origin = batch.origin;
    const columns = [batch.times, batch.mid, ...batch.features, ...batch.targets];
    const capacity = this.#group[0].length;
    for (let from = 0; from < batch.times.length;) {
      const to = Math.min(batch.times.length, from + capacity - this.#filled);
      columns.forEach((column, index) => this.#group[index].set(column.subarray(from, to), this.#filled));
      this.#filled += to - from;
      from = to;
      if (this.#filled === capacity) await this.#flush();
    }
  }

  async end(): Promise<void> {
    if (this.#filled > 0 || !this.#writing) await this.#flush();
    await this.#writing;
    await this.#file.end();
  }

  /** Waits until nothing more will be written, after a failure too. */
  async drain(): Promise<void> {
    await Promise.allSettled([this.#writing]);
  }

  async #flush(): Promise<void> {
    await this.#writing;
    this.#writing = this.#frame().then((frame) => this.#file.append(frame));
    // A failure is raised by the next call that waits for it.
    void this.drain();
    this.#filled = 0;
  }

  /** Copies the group before it returns. */
  #frame(): Promise<DataFrame> {
    const columns = this.#group.map((column) => column.subarray(0, this.#filled));
    const series = this.#names.map((name, index) => pl.Series(name, columns[index]));
    const time = pl
      .col(TIME_COLUMN)
      .cast(pl.Int64)
      .add(exactInteger(this.#origin))
      .cast(pl.Datetime("ns", "UTC"));
    const withNulls = this.#names.filter((_, index) => hasNaN(columns[index])).map(nanAsNull);
    const rows = pl
      .DataFrame(series)
      .lazy()
      .withColumns(time, ...withNulls);
    if (this.#symbol === undefined) return rows.collect();
    const [first, ...others] = this.#names.map((name) => pl.col(name));
    const symbol = pl.lit(this.#symbol).alias(SYMBOL_COLUMN);
    return rows
      .withColumns(symbol)
      .select(first, pl.col(SYMBOL_COLUMN), ...others)
      .collect();
  }
}

function hasNaN(column: Float64Array): boolean {
  for (let row = 0; row < column.length; row++) if (Number.isNaN(column[row])) return true;
  return false;
}

/** Polars' own `fillNan` takes twice as long. */
function nanAsNull(name: string): Expr {
  return pl.when(pl.col(name).isNotNan()).then(pl.col(name)).otherwise(pl.lit(null));
}
