import { countAnomaly } from "../../records/anomalies.js";
import {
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
import {
  ADD,
  ASK,
  BID,
  CANCEL,
  CLEAR,
  F_LAST,
  F_SNAPSHOT,
  FILL,
  MODIFY,
  NO_SIDE,
  NONE,
  TRADE,
} from "../../records/record.js";
import type { RecordBuilder } from "../../records/record-builder.js";
import { carry, type Reading, type RecordSource } from "../../records/record-source.js";
import type { ShownLevels } from "../../records/shown-levels.js";
import { StatusBoard } from "../../records/status-board.js";
import { databentoStatus, writeStatus } from "../../records/trading-status.js";
import type { Batch } from "../../table/batch.js";
import { isMissing } from "../../table/numbers.js";
import { RoundingWatch } from "../../table/rounding-watch.js";
import { type RowConverter, RowReader } from "../../table/row-reader.js";
import { CellError, type Table } from "../../table/table.js";
import { type DatabentoColumns, findDatabentoColumns } from "./columns.js";
import { PriceUnit } from "./price-unit.js";
import { findLocalOffset, RecordTimes } from "./record-times.js";
import { MAX_U32, RowInstruments } from "./row-instruments.js";

/** Databento's Python enums, written by name. */
const WORDS: Readonly<Record<string, number>> = { ADD, CANCEL, MODIFY, CLEAR, TRADE, FILL, NONE, ASK, BID };
const ACTIONS = [ADD, CANCEL, MODIFY, CLEAR, TRADE, FILL, NONE];
const SIDES = [ASK, BID, NO_SIDE];

/** Databento's records as a table, raw or pretty, straight from the vendor or by way of pandas. */
export async function readDatabentoTable(
  reading: Reading,
  whole: Table,
  container: string,
): Promise<RecordSource> {
  const at = findDatabentoColumns(whole.header, reading);
  const { table, offsetS } = await findLocalOffset(whole, at);
  const row = new RowReader(reading, table);
  const converter = new Converter(reading, row, at, new RecordTimes(reading, row, at, offsetS));
  const schema = at.statusOnly ? "status" : (at.levelType?.schema.replace("-1s", "") ?? "mbo");
  return { description: `Databento ${container}, ${schema}`, chunks: row.records(converter) };
}

class Converter implements RowConverter {
  readonly builder: RecordBuilder;
  readonly #reading: Reading;
  readonly #row: RowReader;
  readonly #at: DatabentoColumns;
  readonly #times: RecordTimes;
  readonly #levels: LevelWriter;
  readonly #statuses: StatusBoard;
  readonly #instruments: RowInstruments;
  readonly #prices: PriceUnit;
  readonly #levelPrice: Int64 = new Int64();
  readonly #longIds: RoundingWatch = new RoundingWatch();
  readonly #seen: { tradesOnly: boolean };

  constructor(reading: Reading, row: RowReader, at: DatabentoColumns, times: RecordTimes) {
    this.#reading = reading;
    this.#row = row;
    this.#at = at;
    this.#times = times;
    this.#levels = new LevelWriter(reading, 1);
    this.builder = this.#levels.builder;
    this.#statuses = new StatusBoard(reading, this.builder);
    this.#instruments = new RowInstruments(reading, row, at);
    this.#prices = new PriceUnit(row, [at.price, ...at.levels.flatMap((level) => [level[0], level[3]])]);
    this.#seen = carry(reading, "only trades so far", () => ({ tradesOnly: true }));
    if (at.flags < 0 && !at.statusOnly) countAnomaly(reading.anomalies, "no_flags");
  }

  prepare(batch: Batch): void {
    const at = this.#at;
    this.#row.style.study(() => batch.cellsOf([...this.#prices.columns, at.size, at.order_id]));
    this.#prices.study(batch, at.ts_recv < 0 ? at.ts_event : at.ts_recv);
    // TBBO has the columns of MBP-1, and nothing but trades. Other record types have no letter there.
    this.#seen.tradesOnly &&= batch.cellsOf([at.action]).every((action) => !/^[a-su-z]/i.test(action));
  }

  convert(): void {
    const at = this.#at;
    const row = this.#row;
    const { draft } = this.#levels;
    const rtype = row.startsWithDigit(at.rtype) ? row.integer(at.rtype, 0, 255) : undefined;
    if (rtype === STATUS || at.statusOnly) return this.#convertStatus();
    const asColumnsSay = rtype === undefined || (rtype === TRADES && at.levels.length === 0);
    const type = asColumnsSay ? at.levelType : at.levelType && LEVEL_TYPES.get(rtype);
    if (rtype !== undefined && !(at.levelType ? type : rtype === MBO)) return this.#skip(rtype);

    const sampled = type?.shows === "intervals";
    draft.flags = row.integer(at.flags, -128, 255, at.flags < 0 ? F_LAST : undefined) & 0xff;
    this.#readHeader(sampled || (draft.flags & F_SNAPSHOT) !== 0);
    if (type?.consolidated) draft.publisher = 0;
    this.#statuses.admit(draft);
    if (!sampled) {
      draft.action = this.#letter(at.action, ACTIONS);
      draft.side = this.#letter(at.side, SIDES, NO_SIDE);
      this.#prices.read(at.price, draft.price);
      draft.size = row.integer(at.size, 0, MAX_U32, 0);
    }
    if (type) return this.#convertLevels(type);
    row.int64(at.order_id, draft.orderId);
    this.#longIds.see(row, at.order_id);
    // It serves only to tell a repeated trade, so a spoilt one does no harm.
    draft.sequence = draft.action === TRADE ? Number(row.text(at.sequence)) | 0 : 0;
    this.builder.write(draft);
  }

  finish(): void {
    if (this.#times.looksRounded) countAnomaly(this.#reading.anomalies, "rounded_times");
    if (this.#longIds.looksRounded) countAnomaly(this.#reading.anomalies, "rounded_ids");
  }

  #readHeader(staleEventTime: boolean): void {
    const { publisher_id } = this.#at;
    const { draft } = this.#levels;
    this.#times.read(draft, staleEventTime);
    this.#instruments.read(draft);
    draft.publisher = this.#row.integer(publisher_id, 0, 0xffff, publisher_id < 0 ? 0 : undefined);
  }

  #skip(rtype: number): void {
    this.#reading.otherRecords++;
    if (rtype === GATEWAY_ERROR) countAnomaly(this.#reading.anomalies, "gateway_error");
    if (!isMissing(this.#row.text(this.#at.symbol))) this.#instruments.read(this.#levels.draft);
  }

  #convertStatus(): void {
    const { action, is_trading, statusOnly } = this.#at;
    const { draft } = this.#levels;
    this.#readHeader(true);
    const status = databentoStatus(this.#row.integer(action, 0, 0xffff, 0), this.#row.text(is_trading));
    if (status && statusOnly) return writeStatus(this.#reading, this.builder, draft, status);
    this.#reading.otherRecords++;
    if (status) this.#statuses.report(draft, status);
  }

  #letter(column: number, allowed: readonly number[], missing?: number): number {
    const row = this.#row;
    if (row.lengthOf(column) === 1 && allowed.includes(row.initial(column))) return row.initial(column);
    const text = row.text(column).toUpperCase();
    if (missing !== undefined && isMissing(text)) return missing;
    const code = text.length === 1 ? text.charCodeAt(0) : WORDS[text];
    if (allowed.includes(code)) return code;
    const letters = allowed.map((one) => String.fromCharCode(one)).join(", ");
    throw new CellError(`is not one of ${letters}. Mend the line, or map this file with \`columns:\``);
  }

  #convertLevels(type: LevelType): void {
    const { levels } = this.#at;
    for (const columns of levels) {
      this.#readLevel(this.#levels.bids, columns, 0);
      this.#readLevel(this.#levels.asks, columns, 3);
    }
    const { shows } = type.shows === "changes" && this.#seen.tradesOnly ? TBBO : type;
    writeLevelRecord(this.#levels, { depth: Math.min(type.depth, levels.length), shows });
  }

  #readLevel(levels: ShownLevels, columns: readonly number[], first: number): void {
    const row = this.#row;
    this.#prices.read(columns[first], this.#levelPrice);
    const size = row.integer(columns[first + 1], 0, MAX_U32, 0);
    if (size < MAX_U32) levels.push(this.#levelPrice, size, row.integer(columns[first + 2], 0, MAX_U32, 0));
  }
}
