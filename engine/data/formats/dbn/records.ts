import { InputError } from "../../../errors.js";
import { countAnomaly } from "../../records/anomalies.js";
import { LevelWriter } from "../../records/level-writer.js";
import { Int64 } from "../../records/int64.js";
import { writeMbp } from "../../records/mbp-writer.js";
import { dayOfWords } from "../../records/symbols.js";
import type { ByteReader } from "../../bytes/byte-reader.js";
import {
  CLEAR,
  INSTRUMENT,
  KIND_PLAIN,
  ORDER_ID,
  PRICE,
  RECORD_BYTES,
  RECORD_WORDS,
  type RecordChunk,
  SIZE,
  TS_EVENT,
  TS_RECV,
  TWO_TO_32,
} from "../../records/record.js";
import { CHUNK_RECORDS, type RecordBuilder, type RecordDraft } from "../../records/record-builder.js";
import type { Reading } from "../../records/record-source.js";
import { type Metadata, readDbnMetadata, stringAt } from "./metadata.js";

const MBO = KIND_PLAIN;
const MBP_1 = 0x01;
const MBP_10 = 0x0a;
const GATEWAY_ERROR = 0x15;
const SYMBOL_MAPPING = 0x16;
/** The least length of each record type that describes a book. A higher type has more detail. */
export const BOOK_RECORD_WORDS: Readonly<Partial<Record<number, number>>> = {
  [MBO]: RECORD_WORDS,
  [MBP_1]: 20,
  [MBP_10]: 92,
};
const HEADER_WORDS = 4;
const PLAIN_HEADER = RECORD_WORDS | (MBO << 8);
const FIRST_LEVEL = 12;
const WORDS_PER_LEVEL = 8;

const levelPrice = new Int64();
const startsHeader = (word: number): boolean => (word & 0xffffff) === 0x4e4244; // "DBN"

/** Where the leading run of plain MBO records with usable times ends. */
function endOfPlainRun(words: Int32Array, end: number): number {
  let at = 0;
  while (at + RECORD_WORDS <= end && (words[at] & 0xffff) === PLAIN_HEADER && words[at + TS_RECV + 1] >= 0) {
    at += RECORD_WORDS;
  }
  return at;
}

/** Streams the records that follow the metadata. Plain MBO records are handed on where they were read. */
export async function* readRecords(
  reading: Reading,
  input: ByteReader,
  first: Metadata,
): AsyncGenerator<RecordChunk> {
  const bytes = Buffer.alloc(CHUNK_RECORDS * RECORD_BYTES);
  const words = new Int32Array(bytes.buffer);
  const converter = new Converter(reading, first.schema, bytes, words);
  let position = first.bytes;
  let held = 0;
  for (let count; (count = await input.readSome(bytes.subarray(held))) > 0;) {
    held += count;
    const end = held >> 2;
    let used = first.schema === "mbo" ? endOfPlainRun(words, end) : 0;
    if (used > 0) yield words.subarray(0, used);
    used = converter.convert(used, end, position);
    if (converter.builder.length > 0) yield converter.builder.take();
    bytes.copyWithin(0, used * 4, held);
    held -= used * 4;
    position += used * 4;
    if (held < 4 || !startsHeader(words[0])) continue;

    // Files joined with `cat` each bring their own header.
    input.unread(bytes.subarray(0, held));
    const next = await readDbnMetadata({ ...reading, input });
    if (next.schema !== first.schema) {
      throw new InputError(
        `${reading.name} joins files of two schemas, ${first.schema} and, at byte ${position}, ${next.schema}. Keep them apart.`,
      );
    }
    position += next.bytes;
    held = 0;
  }
  if (held > 0) {
    throw new InputError(
      `${reading.name} is truncated: its DBN data ends ${held} bytes into the record at byte ${position}. Download or copy it again.`,
    );
  }
}

/** Handles everything but plain MBO records: `ts_out`, levels, symbol mappings and other types. */
class Converter {
  readonly builder: RecordBuilder;
  readonly #draft: RecordDraft;
  readonly #levels: LevelWriter;
  /** In a mixed file, the most detailed record type seen for each book, and the one in use. */
  readonly #types: Map<number, { best: number; used?: number }> = new Map();
  readonly #reading: Reading;
  readonly #schema: string;
  readonly #bytes: Buffer;
  readonly #words: Int32Array;

  constructor(reading: Reading, schema: string, bytes: Buffer, words: Int32Array) {
    this.#levels = new LevelWriter(reading, 1);
    this.builder = this.#levels.builder;
    this.#draft = this.#levels.draft;
    this.#reading = reading;
    this.#schema = schema;
    this.#bytes = bytes;
    this.#words = words;
  }

  /** Converts the whole records between two word offsets, and returns where they end. */
  convert(start: number, end: number, position: number): number {
    const words = this.#words;
    const mixed = this.#schema === "mixed";
    let stop = start;
    for (; stop < end && !startsHeader(words[stop]); stop += words[stop] & 0xff) {
      const length = words[stop] & 0xff;
      const type = (words[stop] >> 8) & 0xff;
      if (length < (BOOK_RECORD_WORDS[type] ?? HEADER_WORDS)) {
        throw new InputError(
          `${this.#reading.name} is damaged: the DBN record at byte ${position + stop * 4} gives its length as ${length * 4} bytes, too short for its type. Download or copy it again.`,
        );
      }
      if (stop + length > end) break;
      if (mixed && BOOK_RECORD_WORDS[type]) this.#typesOf(stop, type);
    }
    for (let at = start; at < stop; at += words[at] & 0xff) {
      const type = (words[at] >> 8) & 0xff;
      if (BOOK_RECORD_WORDS[type]) this.#convertBookRecord(at, type, position);
      else this.#skip(at, type);
    }
    return stop;
  }

  #typesOf(at: number, type: number): { best: number; used?: number } {
    const key = (this.#words[at] >>> 16) * TWO_TO_32 + (this.#words[at + INSTRUMENT] >>> 0);
    let types = this.#types.get(key);
    if (!types) this.#types.set(key, (types = { best: type }));
    types.best = Math.max(types.best, type);
    return types;
  }

  #convertBookRecord(at: number, type: number, position: number): void {
    const words = this.#words;
    const bytes = this.#bytes;
    const draft = this.#draft;
    draft.publisher = words[at] >>> 16;
    draft.instrument = words[at + INSTRUMENT];
    this.#readTimes(at, at + (type === MBO ? TS_RECV : 8), position);
    if (!this.#admits(at, type)) {
      this.#reading.otherRecords++;
      return countAnomaly(this.#reading.anomalies, "coarser_schema");
    }
    if (type !== MBO) return this.#convertLevels(at, type === MBP_1 ? 1 : 10);
    draft.orderId.setWords(words[at + ORDER_ID], words[at + ORDER_ID + 1]);
    draft.price.setWords(words[at + PRICE], words[at + PRICE + 1]);
    draft.size = words[at + SIZE];
    draft.flags = bytes[at * 4 + 36];
    draft.action = bytes[at * 4 + 38];
    draft.side = bytes[at * 4 + 39];
    draft.sequence = words[at + 13];
    this.builder.write(draft);
    this.builder.endGroup();
  }

  /** One book is built from one record type: the most detailed that the file has shown for it. */
  #admits(at: number, type: number): boolean {
    if (this.#schema !== "mixed") return (type === MBO) === (this.#schema === "mbo");
    const types = this.#typesOf(at, type);
    if (type !== types.best) return false;
    if (type === MBO && (types.used ?? MBO) !== MBO) {
      this.builder.write(Object.assign(this.#draft, { action: CLEAR, flags: 0 }));
    }
    types.used = type;
    return true;
  }

  #readTimes(at: number, tsRecv: number, position: number): void {
    const words = this.#words;
    const draft = this.#draft;
    draft.tsEvent.setWords(words[at + TS_EVENT], words[at + TS_EVENT + 1]);
    draft.tsRecv.setWords(words[tsRecv], words[tsRecv + 1]);
    if (draft.tsRecv.high >= 0) return;
    if (draft.tsEvent.high < 0) {
      throw new InputError(
        `${this.#reading.name} is damaged: the DBN record at byte ${position + at * 4} has neither a ts_recv nor a ts_event. Download or copy it again.`,
      );
    }
    draft.tsRecv.copy(draft.tsEvent);
    countAnomaly(this.#reading.anomalies, "no_ts_recv");
  }

  #convertLevels(at: number, depth: number): void {
    const words = this.#words;
    const bytes = this.#bytes;
    const draft = this.#draft;
    const levels = this.#levels;
    draft.price.setWords(words[at + 4], words[at + 5]);
    draft.size = words[at + 6];
    draft.action = bytes[at * 4 + 28];
    draft.side = bytes[at * 4 + 29];
    draft.flags = bytes[at * 4 + 30];
    draft.sequence = words[at + 11];
    for (let index = 0, level = at + FIRST_LEVEL; index < depth; index++, level += WORDS_PER_LEVEL) {
      levelPrice.setWords(words[level], words[level + 1]);
      if (words[level + 4] !== -1) levels.bids.push(levelPrice, words[level + 4] >>> 0, words[level + 6]);
      levelPrice.setWords(words[level + 2], words[level + 3]);
      if (words[level + 5] !== -1) levels.asks.push(levelPrice, words[level + 5] >>> 0, words[level + 7]);
    }
    writeMbp(levels, depth, this.#schema === "tbbo");
  }

  #skip(at: number, type: number): void {
    const words = this.#words;
    const bytes = this.#bytes;
    const reading = this.#reading;
    reading.otherRecords++;
    if (type === GATEWAY_ERROR) countAnomaly(reading.anomalies, "gateway_error");
    if (type > 0x24 && (type < 0xb1 || type > 0xc4)) countAnomaly(reading.anomalies, "unknown_message");
    const length = (words[at] & 0xff) * 4;
    if (type !== SYMBOL_MAPPING || length < 80) return;
    const [input, output, width] = length < 176 ? [16, 38, 22] : [17, 89, 71];
    const names = [output, input].map((offset) => stringAt(bytes, at * 4 + offset, width)).filter(Boolean);
    const { tsRecv } = this.#draft;
    const [low, high] = words.subarray(at + TS_EVENT);
    const day = high > 0 ? dayOfWords(low, high) : dayOfWords(tsRecv.low, tsRecv.high);
    if (names.length > 0) reading.symbols.learn(words[at + INSTRUMENT] >>> 0, names, day);
  }
}
