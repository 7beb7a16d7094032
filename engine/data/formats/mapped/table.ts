import { InputError } from "../../../errors.js";
import type { ColumnMapping } from "../../records/column-mapping-schema.js";
import { countAnomaly } from "../../records/anomalies.js";
import { oppositeOf, writeFill, writeTrade } from "../../records/execution.js";
import { OpenOrders } from "../../records/open-orders.js";
import {
  ADD,
  CANCEL,
  CLEAR,
  F_LAST,
  F_SNAPSHOT,
  FILL,
  MODIFY,
  NO_SIDE,
  TRADE,
} from "../../records/record.js";
import { RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import type { Reading, RecordSource } from "../../records/record-source.js";
import { type Batch, detached } from "../../table/batch.js";
import { hidesDigits, POWERS_OF_TEN, SPREADSHEET_ROUNDED } from "../../table/numbers.js";
import { RoundingWatch } from "../../table/rounding-watch.js";
import { type RowConverter, RowReader } from "../../table/row-reader.js";
import { CellError, findColumn, type Table } from "../../table/table.js";
import { TimeReader } from "../../table/times.js";
import { type MappedAction, Vocabulary } from "./vocabulary.js";

export const ROLES = ["time", "action", "side", "price", "size", "order_id", "symbol"] as const;
type Columns = Record<(typeof ROLES)[number], number>;

/** The rest take size off the book, as a cancel. */
const RECORD_ACTIONS: Partial<Record<MappedAction, number>> = {
  add: ADD,
  snapshot: ADD,
  modify: MODIFY,
  trade: TRADE,
  fill: FILL,
};

interface Order {
  /** Stands for the order's id, which can be any text. */
  readonly number: number;
  readonly side: number;
  readonly priceLow: number;
  readonly priceHigh: number;
  size: number;
}

interface Instrument {
  readonly id: number;
  readonly orders: OpenOrders<string, Order>;
  inSnapshot: boolean;
}

function findColumns({ name }: Reading, { header }: Table, mapping: ColumnMapping): Columns {
  const entries = ROLES.map((role) => {
    const wanted = mapping[role];
    if (wanted === undefined) return [role, -1];
    const column = typeof wanted === "number" ? wanted - 1 : findColumn(header, wanted, name);
    if (column >= 0 && column < header.length) return [role, column];
    throw new InputError(
      `${name} has no column "${wanted}". Set \`columns.${role}\` to one of: ${header.slice(0, 40).join(", ")}.`,
    );
  });
  return Object.fromEntries(entries) as Columns;
}

/** Any table with a row per order event, read as the experiment's `columns:` describes. */
export function readMappedTable(
  reading: Reading,
  table: Table,
  mapping: ColumnMapping,
  container: string,
): RecordSource {
  const converter = new Converter(reading, table, mapping);
  const description = `${container} with a column mapping`;
  return { description, sizeScale: converter.sizeScale, chunks: converter.row.records(converter) };
}

class Converter implements RowConverter {
  readonly builder: RecordBuilder;
  readonly row: RowReader;
  readonly sizeScale: number;
  readonly #reading: Reading;
  readonly #mapping: ColumnMapping;
  readonly #at: Columns;
  readonly #words: Vocabulary;
  readonly #times: TimeReader;
  readonly #longTimes: RoundingWatch = new RoundingWatch();
  readonly #longIds: RoundingWatch = new RoundingWatch();
  readonly #draft: RecordDraft = new RecordDraft();
  readonly #instruments: Map<string, Instrument> = new Map();
  #numbered: number = 0;

  constructor(reading: Reading, table: Table, mapping: ColumnMapping) {
    this.#reading = reading;
    this.#mapping = mapping;
    this.#at = findColumns(reading, table, mapping);
    this.#words = new Vocabulary(mapping);
    this.row = new RowReader(reading, table, mapping.decimal_mark);
    this.sizeScale = POWERS_OF_TEN[mapping.size_decimals];
    this.builder = new RecordBuilder(this.sizeScale);
    const zone = mapping.timezone ?? reading.options.timezone;
    this.#times = new TimeReader(
      { unit: mapping.time_unit, zone, dateOrder: mapping.date_order },
      this.row.style,
    );
  }

  prepare(batch: Batch): void {
    this.row.style.study(() => batch.cellsOf([this.#at.price, this.#at.size, this.#at.time]));
  }

  convert(): void {
    const at = this.#at;
    const row = this.row;
    const draft = this.#draft;
    const action = this.#words.action(row.text(at.action));
    if (action === "ignore") return void this.#reading.otherRecords++;
    if (!row.time(at.time, this.#times, draft.tsRecv))
      throw new CellError("gives the row no time. Mend or remove the line");
    this.#longTimes.see(row, at.time);
    draft.tsEvent.copy(draft.tsRecv);

    const instrument = this.#instrumentOf(row.text(at.symbol));
    draft.instrument = instrument.id;
    draft.flags = action === "snapshot" ? F_SNAPSHOT : F_LAST;
    if (action === "clear" || (action === "snapshot" && !instrument.inSnapshot)) {
      instrument.orders.clear();
      this.builder.write(Object.assign(draft, { action: CLEAR, side: NO_SIDE, size: 0 }));
    }
    instrument.inSnapshot = action === "snapshot";
    if (action !== "clear") this.#convertOrderEvent(action, instrument.orders);
  }

  finish(): void {
    const { anomalies } = this.#reading;
    if (this.#mapping.timezone === undefined)
      countAnomaly(anomalies, "time_without_zone", this.#times.zoneless);
    if (this.#longTimes.looksRounded) countAnomaly(anomalies, "rounded_times");
    if (this.#longIds.looksRounded) countAnomaly(anomalies, "rounded_ids");
  }

  #instrumentOf(symbol: string): Instrument {
    let instrument = this.#instruments.get(symbol);
    if (!instrument) {
      instrument = {
        id: this.#instruments.size,
        orders: new OpenOrders(this.#reading.name),
        inSnapshot: false,
      };
      this.#instruments.set(detached(symbol), instrument);
      if (symbol !== "") this.#reading.symbols.define(instrument.id, [detached(symbol)]);
    }
    return instrument;
  }

  #convertOrderEvent(action: MappedAction, orders: OpenOrders<string, Order>): void {
    const draft = this.#draft;
    const builder = this.builder;
    const id = action === "trade" ? "" : this.#readId();
    const order = orders.get(id);
    const places = action === "add" || action === "snapshot" || action === "modify";
    this.#readOrder(action, order, places);
    draft.orderId.setNumber(action === "trade" ? 0 : (order?.number ?? ++this.#numbered));

    if (action === "execute") {
      writeTrade(builder, draft);
      writeFill(builder, draft);
    } else {
      if (action === "trade" && this.#mapping.trade_side === "resting") draft.side = oppositeOf(draft.side);
      draft.action = RECORD_ACTIONS[action] ?? CANCEL;
      builder.write(draft);
    }

    const { side, size, price, orderId } = draft;
    if (places && size > 0) {
      orders.add(detached(id), {
        number: orderId.toNumber(),
        side,
        priceLow: price.low,
        priceHigh: price.high,
        size,
      });
    } else if (action === "modify") orders.reduce(id, Infinity);
    else if (draft.action === CANCEL) orders.reduce(id, size);
  }

  #readId(): string {
    const id = this.row.text(this.#at.order_id);
    if (id === "")
      throw new CellError("is empty, and this action needs an order id. Mend or remove the line");
    if (id.includes("+") && hidesDigits(id)) throw new CellError(SPREADSHEET_ROUNDED);
    this.#longIds.see(this.row, this.#at.order_id);
    return id;
  }

  /** What the row leaves empty is taken from the resting order. */
  #readOrder(action: MappedAction, order: Order | undefined, places: boolean): void {
    const at = this.#at;
    const row = this.row;
    const draft = this.#draft;
    const side = this.#words.side(row.text(at.side));
    draft.side = order && (!places || side === NO_SIDE) ? order.side : side;
    const removes = action === "cancel" || action === "delete";
    if (order && (removes || row.isMissing(at.price))) draft.price.setWords(order.priceLow, order.priceHigh);
    else row.price(at.price, draft.price);

    const optional = removes || (action === "modify" && order !== undefined);
    const size =
      optional && row.isMissing(at.size) ? undefined : row.size(at.size, this.#mapping.size_decimals);
    if (this.sizeScale === 1 && (size ?? 0) >= 0xffffffff) {
      throw new CellError("is too large for `columns.size_decimals: 0`. Raise that to 1");
    }
    const whole = size === undefined || action === "delete" || (removes && size === 0);
    draft.size = (whole ? order?.size : size) ?? size ?? 0;
  }
}
