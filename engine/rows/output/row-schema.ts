export const ROW_FORMATS = ["parquet", "csv"] as const;
export type RowFormat = (typeof ROW_FORMATS)[number];

export const TIME_COLUMN = "ts_recv";
export const SYMBOL_COLUMN = "symbol";
export const MID_COLUMN = "mid";

/** A file of rows holds `ts_recv`, `mid`, these features and these targets, in that order. */
export interface RowSchema {
  readonly features: readonly string[];
  readonly targets: readonly string[];
  /** In a pool, the text of a `symbol` column that follows the time. */
  readonly symbol?: string;
}

/** Every column but the time and the symbol. All are 64-bit floats. */
export function valueColumns({ features, targets }: RowSchema): string[] {
  return [MID_COLUMN, ...features, ...targets];
}

export function formatOf(location: string): RowFormat {
  return /\.csv$/i.test(location) ? "csv" : "parquet";
}

/** How many rows are held at once: fewer as they get wider, so that a group stays near 8 MB. */
export function rowsPerGroup(schema: RowSchema): number {
  const fitting = 2 ** 20 / (valueColumns(schema).length + 1);
  return Math.max(1024, 2 ** Math.floor(Math.log2(fitting)));
}
