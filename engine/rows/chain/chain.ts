import type { DataFile } from "../../storage/local/data-file.js";

/** UTC nanoseconds in decimal, which survive JSON. */
export type Instant = `${bigint}`;

/** A file that takes up where the one before it ended. */
export interface ChainLink {
  readonly file: DataFile;
  /** Its first record's time. */
  readonly from: Instant;
  /** The latest time in the files before it, if that is not before `from`: they may then share records. */
  readonly sharedUntil?: Instant;
}

/**
 * Files that are replayed as one stream. A long chain is cut into legs where a day begins with a clear,
 * since nothing carries over there. The two legs then both read the file that holds the clear.
 */
export interface Chain {
  /** Those after the request's own file. */
  readonly links: readonly ChainLink[];
  /** The stream starts with the clear at this time, in the request's own file. */
  readonly opensAt?: Instant;
  /** It ends with a clear at this time, where another leg, or a file with its own snapshot, takes over. */
  readonly closesAt?: Instant;
}
