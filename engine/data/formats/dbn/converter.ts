import { InputError } from "../../../errors.js";
import { countAnomaly } from "../../records/anomalies.js";
import {
  BARE_TRADES,
  GATEWAY_ERROR,
  LEVEL_TYPES,
  type LevelType,
  MBO,
  STATUS,
  TBBO,
  TRADES,
  writeLevelRecord,
} from "../../records/databento-types.js";
import { Int64 } from "../../records/int64.js";
import { LevelWriter } from "../../records/level-writer.js";
import { CLEAR, INSTRUMENT, ORDER_ID, PRICE, SIZE, TS_EVENT, TS_RECV } from "../../records/record.js";
import type { RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import type { Reading } from "../../records/record-source.js";
import { StatusBoard } from "../../records/status-board.js";
import { dayOfWords } from "../../records/symbols.js";
import { databentoStatus, writeStatus } from "../../records/trading-status.js";
import {
  BOOK_RECORD_WORDS,
  FIRST_LEVEL,
  HEADER_WORDS,
  LEVELS_TS_RECV,
  startsHeader,
  STATUS_WORDS,
  SYMBOL_MAPPING,
  WORDS_PER_LEVEL,
} from "./layout.js";
import { stringAt } from "./metadata.js";
import { MixedTypes } from "./mixed-types.js";

const levelPrice = new Int64();

/** Handles everything but plain MBO records: `ts_out`, levels, symbol mappings and other types. */
export class DbnConverter {
  readonly builder: RecordBuilder;
  readonly #draft: RecordDraft;
  readonly #levels: LevelWriter;
  readonly #types: MixedTypes;
  readonly #statuses: StatusBoard;
  readonly #reading: Reading;
  readonly #schema: string;
  readonly #bytes: Buffer;
  readonly #words: Int32Array;

  constructor(reading: Reading, schema: string, bytes: Buffer, words: Int32Array) {
    this.#levels = new LevelWriter(reading, 1);
    this.builder = this.#levels.builder;
    this.#draft = this.#levels.draft;
    this.#types = new MixedTypes(reading);
    this.#statuses = new StatusBoard(reading, this.builder);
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
      if (mixed && BOOK_RECORD_WORDS[type]) this.#types.see(words, stop, type);
    }
    for (let at = start; at < stop; at += words[at] & 0xff) {
      const type = (words[at] >> 8) & 0xff;
      if (BOOK_RECORD_WORDS[type]) this.#convertBookRecord(at, type, position);
      else if (type === STATUS && (words[at] & 0xff) >= STATUS_WORDS) this.#convertStatus(at, position);
      else if (type === TRADES && this.#schema === "trades" && (words[at] & 0xff) >= FIRST_LEVEL) {
        this.#readHeader(at, at + LEVELS_TS_RECV, position);
        this.#convertLevels(at, BARE_TRADES);
      } else this.#skip(at, type);
    }
    return stop;
  }

  #convertBookRecord(at: number, type: number, position: number): void {
    const words = this.#words;
    const bytes = this.#bytes;
    const draft = this.#draft;
    const levelType = this.#schema === "tbbo" && type !== MBO ? TBBO : LEVEL_TYPES.get(type);
    this.#readHeader(at, at + (type === MBO ? TS_RECV : LEVELS_TS_RECV), position);
    if (levelType?.consolidated) draft.publisher = 0;
    if (!this.#admits(at, type)) {
      this.#reading.otherRecords++;
      return countAnomaly(this.#reading.anomalies, "coarser_schema");
    }
    this.#statuses.admit(draft);
    if (levelType) return this.#convertLevels(at, levelType);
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

  #admits(at: number, type: number): boolean {
    if (this.#schema !== "mixed") return (type === MBO) === (this.#schema === "mbo");
    const types = this.#types.see(this.#words, at, type);
    if (type !== types.best) return false;
    if (type === MBO && (types.used ?? MBO) !== MBO) {
      this.builder.write(Object.assign(this.#draft, { action: CLEAR, flags: 0 }));
    }
    types.used = type;
    return true;
  }

  #convertStatus(at: number, position: number): void {
    const bytes = this.#bytes;
    this.#readHeader(at, at + HEADER_WORDS, position);
    const status = databentoStatus(bytes.readUInt16LE(at * 4 + 24), String.fromCharCode(bytes[at * 4 + 30]));
    if (status && this.#schema === "status") {
      writeStatus(this.#reading, this.builder, this.#draft, status);
      return this.builder.endGroup();
    }
    this.#reading.otherRecords++;
    if (status) this.#statuses.report(this.#draft, status);
  }

  #readHeader(at: number, tsRecv: number, position: number): void {
    const words = this.#words;
    const draft = this.#draft;
    draft.publisher = words[at] >>> 16;
    draft.instrument = words[at + INSTRUMENT];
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

  #convertLevels(at: number, type: LevelType): void {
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
    for (let index = 0, level = at + FIRST_LEVEL; index < type.depth; index++, level += WORDS_PER_LEVEL) {
      levelPrice.setWords(words[level], words[level + 1]);
      if (words[level + 4] !== -1)
        levels.bids.push(levelPrice, words[level + 4] >>> 0, type.consolidated ? 0 : words[level + 6]);
      levelPrice.setWords(words[level + 2], words[level + 3]);
      if (words[level + 5] !== -1)
        levels.asks.push(levelPrice, words[level + 5] >>> 0, type.consolidated ? 0 : words[level + 7]);
    }
    writeLevelRecord(levels, type);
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
