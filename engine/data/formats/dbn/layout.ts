import { LEVEL_TYPES, MBO } from "../../records/databento-types.js";
import { RECORD_WORDS } from "../../records/record.js";

// Lengths and offsets are in 32-bit words.
export const HEADER_WORDS = 4;
export const STATUS_WORDS = 10;
export const LEVELS_TS_RECV = 8;
export const FIRST_LEVEL = 12;
export const WORDS_PER_LEVEL = 8;
export const SYMBOL_MAPPING = 0x16;

/** The least length of each record type that describes a book. */
export const BOOK_RECORD_WORDS: Readonly<Partial<Record<number, number>>> = Object.fromEntries([
  [MBO, RECORD_WORDS] as const,
  ...[...LEVEL_TYPES].map(([type, { depth }]) => [type, FIRST_LEVEL + depth * WORDS_PER_LEVEL] as const),
]);

/** Whether a word begins with "DBN". */
export const startsHeader = (word: number): boolean => (word & 0xffffff) === 0x4e4244;
