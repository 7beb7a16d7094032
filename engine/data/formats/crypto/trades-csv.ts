import { basename, dirname } from "node:path";
import { countAnomaly } from "../../records/anomalies.js";
import { LEVEL_SIZE_SCALE, LevelWriter } from "../../records/level-writer.js";
import { RecentKeys } from "../../records/recent-keys.js";
import { ASK, BID, NO_SIDE } from "../../records/record.js";
import type { RecordBuilder } from "../../records/record-builder.js";
import type { Format, Reading } from "../../records/record-source.js";
import { type Batch, detached } from "../../table/batch.js";
import { openCsv, type OpeningLine, openingLines } from "../../table/csv.js";
import { isMissing } from "../../table/numbers.js";
import type { RowConverter } from "../../table/row-reader.js";
import { CellError, columnKey, type Table } from "../../table/table.js";
import { VendorRows } from "./vendor-rows.js";

const REMEMBERED_TRADES = 10_000;

/** What each column may be called, in order of preference. An arrival time is preferred to the exchange's. */
const NAMES = {
  time: [
    "local_timestamp",
    "ts_recv",
    "receipt_timestamp",
    "timestamp",
    "time",
    "transact_time",
    "datetime",
    "ts",
  ],
  price: ["price", "px"],
  size: ["amount", "size", "qty", "quantity", "volume"],
  side: ["side", "taker_side", "aggressor", "direction"],
  buyerIsMaker: ["is_buyer_maker", "buyer_is_maker"],
  id: ["id", "trade_id", "agg_trade_id", "trdMatchID"],
};
/** Only a table of trades has one of these. */
const TRADE_COLUMN = /^(isbuyermaker|buyerismaker|trdmatchid|(agg)?tradeid)$/;
const BOOK_COLUMN = /^(action|event|orderid|issnapshot|updatetype|rtype|(bid|ask)s?(\d.*|px.*|price.*)?)$/;
/** Binance's spot downloads have no header. */
const BINANCE_HEADERS = [
  ["id", "price", "qty", "quote_qty", "time", "is_buyer_maker", "is_best_match"],
  ["id", "price", "qty", "first_trade_id", "last_trade_id", "time", "is_buyer_maker", "is_best_match"],
];

/** Whether a file's name, or its folder's, says that it holds trades. */
export function isCalledTrades(path: string): boolean {
  return /trade/i.test(basename(path)) || /^(agg)?trades?$/i.test(basename(dirname(path)));
}

function isTradesHeader({ cells }: OpeningLine, { name, options }: Reading): boolean {
  const keys = cells.map(columnKey);
  const has = (names: readonly unknown[]): boolean =>
    names.some((one) => typeof one === "string" && keys.includes(columnKey(one)));
  if (![NAMES.time, NAMES.price, NAMES.size].every(has) || cells[0].includes("{")) return false;
  if (["exchange", "local_timestamp", "id", "side", "amount"].every((one) => has([one]))) return true;
  if (keys.some((key) => BOOK_COLUMN.test(key)) || has([options.columns?.action])) return false;
  return isCalledTrades(name) || keys.some((key) => TRADE_COLUMN.test(key));
}

function openTrades(reading: Reading): Table | undefined {
  if (reading.options.columns?.layout === "trades") return undefined;
  const lines = openingLines(reading);
  const header = lines.find((line) => isTradesHeader(line, reading));
  if (header) return openCsv(reading, header);
  const first = lines.find(({ number }) => number === 1);
  if (!first || !/^([\d.]+,){4,5}\d{13,16},(true|false),(true|false)$/i.test(first.cells.join()))
    return undefined;
  return openCsv(reading, first, BINANCE_HEADERS[first.cells.length - 7]);
}

class TradeConverter implements RowConverter {
  readonly builder: RecordBuilder;
  readonly rows: VendorRows<undefined>;
  readonly #reading: Reading;
  readonly #writer: LevelWriter;
  readonly #at: Readonly<Record<string, number>>;
  readonly #seen: RecentKeys<string, true> = new RecentKeys(REMEMBERED_TRADES);
  /** Binance and Bybit stamp their downloads by their own clocks. */
  readonly #byExchangeClock: boolean;

  constructor(reading: Reading, table: Table) {
    const rows = (this.rows = new VendorRows(reading, table, "trades", () => undefined));
    this.#reading = reading;
    this.#writer = new LevelWriter(reading);
    this.builder = this.#writer.builder;
    this.#at = Object.fromEntries(
      Object.entries(NAMES).map(([role, names]) => [role, rows.optional(...names)]),
    );
    this.#byExchangeClock =
      rows.optional("is_buyer_maker", "trdMatchID") >= 0 && rows.optional(...NAMES.time.slice(0, 3)) < 0;
    const named = /^([A-Z\d_]+)-(aggT|t)rades-\d{4}/.exec(basename(reading.name))?.[1];
    if (named && rows.optional("symbol") < 0) reading.symbols.define(rows.books.of("").instrument, [named]);
  }

  prepare(batch: Batch): void {
    this.rows.study(batch, [this.#at.price, this.#at.size, this.#at.time]);
  }

  convert(): void {
    const { rows } = this;
    const at = this.#at;
    const { draft } = this.#writer;
    const { anomalies, options } = this.#reading;
    draft.instrument = rows.book().instrument;
    rows.arrival(at.time, draft.tsRecv, options.columns?.timezone ?? options.timezone);
    draft.tsEvent.copy(draft.tsRecv);
    rows.price(at.price, draft.price);
    const size = rows.size(at.size);
    if (this.#byExchangeClock) countAnomaly(anomalies, "no_arrival_time");
    if (this.#isRepeat(size)) {
      countAnomaly(anomalies, "duplicate_trade");
      if (!options.strict) return void this.#reading.otherRecords++;
    }
    this.#writer.trade(this.#aggressor(), size);
    this.builder.endEvent();
  }

  finish(): void {
    this.rows.finish();
  }

  /** Some exchanges give one id to all the fills of an order, so the price and size must repeat too. */
  #isRepeat(size: number): boolean {
    const id = this.rows.row.text(this.#at.id);
    if (isMissing(id) || /^(0+|-1|\d[.,]\d+e\+?\d+)$/i.test(id)) return false;
    const { instrument, price } = this.#writer.draft;
    const key = detached(`${instrument} ${id} ${price.low} ${size}`);
    const repeated = this.#seen.get(key) ?? false;
    this.#seen.set(key, true);
    return repeated;
  }

  #aggressor(): number {
    const { side, buyerIsMaker } = this.#at;
    if (buyerIsMaker >= 0) return this.rows.flag(buyerIsMaker) ? ASK : BID;
    const text = this.rows.row.text(side);
    if (/^(buy|b|bid|\+?1)$/i.test(text)) return BID;
    if (/^(sell|s|a|ask|-1)$/i.test(text)) return ASK;
    if (isMissing(text) || /^(unknown|n)$/i.test(text)) return NO_SIDE;
    throw new CellError("is not buy, sell or unknown. Mend or remove the line");
  }
}

/** A table of trades alone: Tardis's, Binance's or Bybit's, or any with the usual names. */
export const tradesCsv: Format = {
  id: "trades-csv",
  open(reading) {
    const table = openTrades(reading);
    if (!table) return undefined;
    const converter = new TradeConverter(reading, table);
    const chunks = converter.rows.row.records(converter);
    return { description: "CSV of trades, with no book", sizeScale: LEVEL_SIZE_SCALE, chunks };
  },
};
