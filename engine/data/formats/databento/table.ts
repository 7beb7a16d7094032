import { InputError } from "../../../errors.js";
import { countAnomaly } from "../../records/anomalies.js";
import { LevelWriter } from "../../records/level-writer.js";
import { writeMbp } from "../../records/mbp-writer.js";
import type { ShownLevels } from "../../records/shown-levels.js";
import { dayOfWords } from "../../records/symbols.js";
import { Int64 } from "../../records/int64.js";
import {
  ADD,
  ASK,
  BID,
  CANCEL,
  CLEAR,
  F_LAST,
  FILL,
  KIND_PLAIN,
  MODIFY,
  NO_SIDE,
  NONE,
  TRADE,
} from "../../records/record.js";
import type { RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import type { Reading, RecordSource } from "../../records/record-source.js";
import { type Batch, detached } from "../../table/batch.js";
import { isMissing } from "../../table/numbers.js";
import { RoundingWatch } from "../../table/rounding-watch.js";
import { type RowConverter, RowReader } from "../../table/row-reader.js";
import { CellError, columnKey, findColumn, type Table } from "../../table/table.js";
import { TimeReader } from "../../table/times.js";
import { EventClock } from "./event-clock.js";
import { PriceUnit } from "./price-unit.js";

export const RECORD_COLUMNS = [
  "ts_recv",
  "ts_event",
  "rtype",
  "publisher_id",
  "instrument_id",
  "action",
  "side",
  "price",
  "size",
  "order_id",
  "flags",
  "symbol",
] as const;
type Name = (typeof RECORD_COLUMNS)[number];
export const LEVEL_FIELDS = ["bid_px", "bid_sz", "bid_ct", "ask_px", "ask_sz", "ask_ct"];
export const levelColumns = (level: number): string[] => LEVEL_FIELDS.map((field) => `${field}_0${level}`);

const MAX_U32 = 0xffffffff;
const LEVEL_RTYPES = [1, 10];
/** Databento's Python enums, written by name. */
const WORDS: Readonly<Record<string, number>> = { ADD, CANCEL, MODIFY, CLEAR, TRADE, FILL, NONE, ASK, BID };
const ACTIONS = [ADD, CANCEL, MODIFY, CLEAR, TRADE, FILL, NONE];
const SIDES = [ASK, BID, NO_SIDE];

/** Whether a header is Databento's, of any schema. */
export function isDatabentoHeader(header: readonly string[]): boolean {
  const keys = new Set(header.map(columnKey));
  const known = RECORD_COLUMNS.filter((name) => keys.has(columnKey(name))).length;
  return keys.has("tsevent") || keys.has("tsrecv")
    ? known >= 4
    : keys.has("rtype") && keys.has("instrumentid");
}

/** Databento's records as a table, raw or pretty, straight from the vendor or by way of pandas. */
export function readDatabentoTable(reading: Reading, table: Table, container: string): RecordSource {
  const converter = new Converter(reading, table);
  const { length } = converter.levelColumns;
  const description = `Databento ${container}, ${length > 0 ? `mbp-${length}` : "mbo"}`;
  return { description, chunks: converter.row.records(converter) };
}

class Converter implements RowConverter {
  readonly builder: RecordBuilder;
  readonly row: RowReader;
  /** For each level, the columns of `LEVEL_FIELDS`. Empty for MBO. */
  readonly levelColumns: number[][];
  readonly #reading: Reading;
  readonly #at: Record<Name, number>;
  readonly #draft: RecordDraft;
  readonly #levels: LevelWriter;
  readonly #eventClock: EventClock;
  readonly #levelPrice: Int64 = new Int64();
  readonly #prices: PriceUnit;
  readonly #receiveTimes: TimeReader;
  readonly #eventTimes: TimeReader;
  readonly #longTimes: RoundingWatch = new RoundingWatch();
  readonly #longIds: RoundingWatch = new RoundingWatch();
  readonly #idsOfSymbols: Map<string, number> = new Map();
  readonly #symbolsOfIds: Map<number, string> = new Map();
  #tradesOnly: boolean = true;

  constructor(reading: Reading, table: Table) {
    const find = (name: string): number => findColumn(table.header, name, reading.name);
    this.#levels = new LevelWriter(reading, 1);
    this.builder = this.#levels.builder;
    this.#draft = this.#levels.draft;
    this.#eventClock = new EventClock(this.builder);
    this.#reading = reading;
    this.#at = Object.fromEntries(RECORD_COLUMNS.map((name) => [name, find(name)])) as Record<Name, number>;
    this.levelColumns = Array.from({ length: 10 }, (_, level) => levelColumns(level).map(find)).filter(
      ([bidPrice, bidSize, , askPrice, askSize]) => Math.min(bidPrice, bidSize, askPrice, askSize) >= 0,
    );
    this.#requireColumns();
    this.row = new RowReader(reading, table);
    this.#prices = new PriceUnit(this.row, [
      this.#at.price,
      ...this.levelColumns.flatMap((level) => [level[0], level[3]]),
    ]);
    this.#receiveTimes = new TimeReader({ defaultsToNs: true }, this.row.style);
    this.#eventTimes = new TimeReader({ defaultsToNs: true }, this.row.style);
    if (this.#at.flags < 0) countAnomaly(reading.anomalies, "no_flags");
  }

  #requireColumns(): void {
    const at = this.#at;
    const reading = this.#reading;
    const needed: Name[] = ["action", "side", "price", "size"];
    if (this.levelColumns.length === 0) needed.push("order_id");
    if (at.ts_event < 0) needed.push("ts_recv");
    const missing = needed.filter((name) => at[name] < 0);
    if (missing.length === 0) return;
    throw new InputError(
      `${reading.name} has no column ${missing.join(", ")} in its header, so its schema holds no order book to replay. Export mbo, mbp-10, mbp-1 or tbbo with every column, or map this file's with \`columns:\`.`,
    );
  }

  prepare(batch: Batch): void {
    const at = this.#at;
    this.row.style.study(() => batch.cellsOf([...this.#prices.columns, at.size, at.order_id]));
    this.#prices.study(batch, at.ts_recv < 0 ? at.ts_event : at.ts_recv);
    // TBBO has the columns of MBP-1, and nothing but trades.
    this.#tradesOnly &&= batch.numbers.every((_, row) => /^t/i.test(batch.cell(row, at.action)));
  }

  convert(): void {
    const at = this.#at;
    const row = this.row;
    const draft = this.#draft;
    const hasLevels = this.levelColumns.length > 0;
    const rtype = row.startsWithDigit(at.rtype) ? row.integer(at.rtype, 0, 255) : undefined;
    if (rtype !== undefined && !(hasLevels ? LEVEL_RTYPES.includes(rtype) : rtype === KIND_PLAIN)) {
      this.#reading.otherRecords++;
      if (rtype === 0x15) countAnomaly(this.#reading.anomalies, "gateway_error");
      if (!isMissing(row.text(at.symbol))) this.#readInstrument();
      return;
    }
    const received = this.#readTimes();
    this.#readInstrument();
    draft.publisher = row.integer(at.publisher_id, 0, 0xffff, at.publisher_id < 0 ? 0 : undefined);
    draft.action = this.#letter(at.action, ACTIONS);
    draft.side = this.#letter(at.side, SIDES, NO_SIDE);
    this.#prices.read(at.price, draft.price);
    draft.size = row.integer(at.size, 0, MAX_U32, 0);
    draft.flags = row.integer(at.flags, -128, 255, at.flags < 0 ? F_LAST : undefined) & 0xff;
    if (hasLevels) return this.#convertLevels();
    row.int64(at.order_id, draft.orderId);
    this.#longIds.see(row, at.order_id);
    if (received) this.builder.write(draft);
    else this.#eventClock.write(draft);
  }

  finish(): void {
    const { anomalies } = this.#reading;
    const times = this.#at.ts_recv < 0 ? this.#eventTimes : this.#receiveTimes;
    if (this.#longTimes.looksRounded || times.looksRounded) countAnomaly(anomalies, "rounded_times");
    if (this.#longIds.looksRounded) countAnomaly(anomalies, "rounded_ids");
  }

  /** Whether the record has a `ts_recv`. */
  #readTimes(): boolean {
    const at = this.#at;
    const row = this.row;
    const draft = this.#draft;
    const received = row.time(at.ts_recv, this.#receiveTimes, draft.tsRecv);
    const happened = row.time(at.ts_event, this.#eventTimes, draft.tsEvent);
    if (!received && !happened) throw new CellError("gives the record no time. Mend or remove the line");
    this.#longTimes.see(row, received ? at.ts_recv : at.ts_event);
    if (!happened) draft.tsEvent.copy(draft.tsRecv);
    if (received) return true;
    draft.tsRecv.copy(draft.tsEvent);
    countAnomaly(this.#reading.anomalies, "no_ts_recv");
    return false;
  }

  #readInstrument(): void {
    const at = this.#at;
    const row = this.row;
    const draft = this.#draft;
    const id =
      at.instrument_id < 0 ? this.#idOf(row.text(at.symbol)) : row.integer(at.instrument_id, 0, MAX_U32);
    draft.instrument = id;
    if (row.lengthOf(at.symbol) === 0 || row.equals(at.symbol, this.#symbolsOfIds.get(id) ?? "")) return;
    const symbol = detached(row.text(at.symbol));
    this.#symbolsOfIds.set(id, symbol);
    this.#reading.symbols.learn(id, [symbol], dayOfWords(draft.tsRecv.low, draft.tsRecv.high));
  }

  /** For a file that has lost its instrument ids. */
  #idOf(symbol: string): number {
    const id = this.#idsOfSymbols.get(symbol) ?? this.#idsOfSymbols.size;
    if (id === this.#idsOfSymbols.size) this.#idsOfSymbols.set(detached(symbol), id);
    return id;
  }

  #letter(column: number, allowed: readonly number[], missing?: number): number {
    const { row } = this;
    if (row.lengthOf(column) === 1 && allowed.includes(row.initial(column))) return row.initial(column);
    const text = row.text(column).toUpperCase();
    if (missing !== undefined && isMissing(text)) return missing;
    const code = text.length === 1 ? text.charCodeAt(0) : WORDS[text];
    if (allowed.includes(code)) return code;
    const letters = allowed.map((one) => String.fromCharCode(one)).join(", ");
    throw new CellError(`is not one of ${letters}. Mend the line, or map this file with \`columns:\``);
  }

  #convertLevels(): void {
    for (const columns of this.levelColumns) {
      this.#readLevel(this.#levels.bids, columns, 0);
      this.#readLevel(this.#levels.asks, columns, 3);
    }
    writeMbp(this.#levels, this.levelColumns.length, this.#tradesOnly);
  }

  #readLevel(levels: ShownLevels, columns: readonly number[], first: number): void {
    const row = this.row;
    const levelPrice = this.#levelPrice;
    this.#prices.read(columns[first], levelPrice);
    const size = row.integer(columns[first + 1], 0, MAX_U32, 0);
    if (size < MAX_U32) levels.push(levelPrice, size, row.integer(columns[first + 2], 0, MAX_U32, 0));
  }
}
