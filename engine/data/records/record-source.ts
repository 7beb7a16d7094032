import type { ColumnMapping } from "./column-mapping-schema.js";
import type { Anomalies } from "./book-stream.js";
import type { Symbols } from "./symbols.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import type { RecordChunk } from "./record.js";

/** Which book of a file to read, and how. Plain data, which can travel to any worker. */
export interface ReadOptions {
  /** A symbol or an instrument id. Needed only where the file holds several. */
  readonly instrument?: string;
  readonly publisher?: number;
  readonly columns?: ColumnMapping;
  /** With `columns`, the zone of times that name none. */
  readonly timezone?: string;
  /** What the file is called where `path` is only a local copy. Messages use it, and so do dates in names. */
  readonly name?: string;
}

/** One file being read. A format takes its bytes from here and notes here what it learns. */
export interface Reading {
  readonly path: string;
  /** What to call the file in messages. */
  readonly name: string;
  readonly options: ReadOptions;
  /** Already decompressed. */
  readonly input: ByteReader;
  /** The start of `input`, not yet consumed. */
  readonly head: Buffer;
  readonly symbols: Symbols;
  readonly anomalies: Anomalies;
  /** Input records that belong to no book, such as heartbeats. */
  otherRecords: number;
}

/** The records of every book in a file, in file order. */
export interface RecordSource {
  /** For people, such as "DBN version 3, mbo, GLBX.MDP3". */
  readonly description: string;
  /** Default: 1. */
  readonly sizeScale?: number;
  readonly chunks: AsyncIterable<RecordChunk>;
}

export interface Format {
  /** The `format` that `inspect` reports. */
  readonly id: string;
  /** Undefined, with no input consumed, if the content is not in this format. */
  open(reading: Reading): RecordSource | undefined | Promise<RecordSource | undefined>;
}
