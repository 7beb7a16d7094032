import type { RecordChunk } from "./record.js";

/** Counts by kind, such as `unknown_cancel`. Kinds that did not occur are left out. */
export type Anomalies = Record<string, number>;

/** The records of one publisher's book for one instrument, in file order. */
export interface BookStream {
  /** What to call the data in messages. */
  readonly name: string;
  /** 1 where sizes are whole numbers; see the layout in `record.ts`. */
  readonly sizeScale: number;
  /** Repairs are off, as `ReadOptions.strict` asked. */
  readonly strict?: boolean;
  /** Can be iterated once. Leaving the loop early closes the file. */
  readonly chunks: AsyncIterable<RecordChunk>;
  /** What the reader found odd. Complete once `chunks` has ended. */
  anomalies(): Anomalies;
  /** For the kinds that say, where the first one is, such as "line 4". */
  places?(): Record<string, string>;
}
