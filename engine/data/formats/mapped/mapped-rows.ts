import { countAnomaly } from "../../records/anomalies.js";
import type { ColumnMapping } from "../../records/column-mapping-schema.js";
import { oppositeOf } from "../../records/execution.js";
import { RecentKeys } from "../../records/recent-keys.js";
import type { RecordDraft } from "../../records/record-builder.js";
import { carry, type Reading } from "../../records/record-source.js";
import { type Batch, detached } from "../../table/batch.js";
import { hidesDigits, SPREADSHEET_ROUNDED } from "../../table/numbers.js";
import { RoundingWatch } from "../../table/rounding-watch.js";
import { RowReader } from "../../table/row-reader.js";
import { withoutSharedRows } from "../../table/shared-rows.js";
import { CellError, type Table } from "../../table/table.js";
import { TimeReader } from "../../table/times.js";
import { ColumnFinder } from "./find-columns.js";
import { CodeWords } from "./vocabulary.js";

/** A repeat comes soon after its trade, as when a capture reconnects. */
const REMEMBERED_TRADES = 10_000;

/** What every layout reads of a row: its time, its instrument and its words, and whether it repeats a trade. */
export class MappedRows {
  readonly reading: Reading;
  readonly mapping: ColumnMapping;
  readonly columns: ColumnFinder;
  readonly words: CodeWords;
  readonly row: RowReader;
  readonly #at: { readonly time: number; readonly symbol: number; readonly tradeId: number };
  readonly #times: TimeReader;
  readonly #longTimes: RoundingWatch = new RoundingWatch();
  readonly #longIds: RoundingWatch = new RoundingWatch();
  readonly #instruments: Map<string, number>;
  readonly #trades: { readonly ids: RecentKeys<string, true>; latest: string };

  constructor(reading: Reading, table: Table, mapping: ColumnMapping) {
    const columns = new ColumnFinder(reading.name, table.header, mapping);
    this.reading = reading;
    this.mapping = mapping;
    this.columns = columns;
    this.words = new CodeWords(mapping);
    this.row = new RowReader(reading, withoutSharedRows(reading, table, columns.used), mapping.decimal_mark);
    this.#at = {
      time: columns.required("time"),
      symbol: columns.named("symbol"),
      tradeId: columns.optional("trade_id"),
    };
    const zone = mapping.timezone ?? reading.options.timezone;
    this.#times = new TimeReader(
      { unit: mapping.time_unit, zone, dateOrder: mapping.date_order },
      this.row.style,
    );
    this.#trades = carry(reading, "mapped trades", () => ({
      ids: new RecentKeys(REMEMBERED_TRADES),
      latest: "",
    }));
    this.#instruments = carry(reading, "mapped instruments", () => new Map<string, number>());
    for (const [symbol, id] of this.#instruments) this.#name(id, symbol);
  }

  /** Settles the decimal mark from these columns of the first batch. */
  study(batch: Batch, numbers: readonly number[]): void {
    this.row.style.study(() => batch.cellsOf([...numbers, this.#at.time]));
  }

  /** Gives the draft the row's time and instrument. */
  stamp(draft: RecordDraft): void {
    const { row } = this;
    if (!row.time(this.#at.time, this.#times, draft.tsRecv))
      throw new CellError("gives the row no time. Mend or remove the line");
    this.#longTimes.see(row, this.#at.time);
    draft.tsEvent.copy(draft.tsRecv);
    const symbol = row.text(this.#at.symbol);
    let id = this.#instruments.get(symbol);
    if (id === undefined) {
      this.#instruments.set(detached(symbol), (id = this.#instruments.size));
      this.#name(id, detached(symbol));
    }
    draft.instrument = id;
  }

  /** An order's or a trade's id, which can be any text. */
  id(column: number): string {
    const id = this.row.text(column);
    if (id.includes("+") && hidesDigits(id)) throw new CellError(SPREADSHEET_ROUNDED);
    this.#longIds.see(this.row, column);
    return id;
  }

  /** The aggressor's side, from the side that a trade's row gives. */
  aggressor(side: number): number {
    return this.mapping.trade_side === "resting" ? oppositeOf(side) : side;
  }

  /** Counts a trade's row that repeats another, and says whether to leave it out. */
  dropsTrade({ instrument, price, size }: RecordDraft, orderId: string = ""): boolean {
    const { row, reading } = this;
    const trades = this.#trades;
    const id = row.isMissing(this.#at.tradeId) ? "" : this.id(this.#at.tradeId);
    if (id === "" || id === "0") {
      const whole = this.columns.used.map((column) => row.text(column)).join();
      if (whole === trades.latest) row.note("repeated_trade");
      trades.latest = whole;
      return false;
    }
    // Some venues give one id to all the fills of a match, so the rest must be the same too.
    const key = [instrument, id, orderId, price.low, price.high, size].join();
    if (!trades.ids.get(key)) {
      trades.ids.set(key, true);
      return false;
    }
    row.note("duplicate_trade");
    return !reading.options.strict && this.skip();
  }

  /** Counts a row that gives no record. */
  skip(): true {
    this.reading.otherRecords++;
    return true;
  }

  finish(): void {
    const { anomalies } = this.reading;
    if (this.mapping.timezone === undefined)
      countAnomaly(anomalies, "time_without_zone", this.#times.zoneless);
    if (this.#longTimes.looksRounded) countAnomaly(anomalies, "rounded_times");
    if (this.#longIds.looksRounded) countAnomaly(anomalies, "rounded_ids");
  }

  #name(id: number, symbol: string): void {
    if (symbol !== "") this.reading.symbols.define(id, [symbol]);
  }
}
