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
  /** Turns every repair off: what is odd is still counted, and is replayed as it stands. */
  readonly strict?: boolean;
  /** The file is to be merged with a book's, so one of only trades or trading status is read and not refused. */
  readonly beside?: boolean;
  /** Files of trades to merge with the book's records, between these UTC nanoseconds. */
  readonly trades?: { readonly paths: readonly string[]; readonly from?: bigint; readonly to?: bigint };
  /**
   * For files that continue one book: give each the same map, and read them in order, each to its end.
   * Readers keep in it what the next file needs, such as open orders. It cannot travel to another process.
   */
  readonly carried?: Map<string, unknown>;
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
  /** By kind of anomaly, where the first one is, such as "line 4". Only some kinds say. */
  places?: Record<string, string>;
  /** Set by a reader of text: where the record at this word offset of its latest chunk came from. */
  locate?: (at: number) => string;
}

/** A reader's state under `key`, as the previous file of the chain left it, or else newly made. */
export function carry<State>({ options: { carried } }: Reading, key: string, create: () => State): State {
  const state = (carried?.get(key) as State | undefined) ?? create();
  carried?.set(key, state);
  return state;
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
