import { SECONDS_PER_DAY } from "../../../time/timestamp.js";
import { countAnomaly } from "../../records/anomalies.js";
import { writeFill, writeTrade } from "../../records/execution.js";
import { OpenOrders } from "../../records/open-orders.js";
import { ADD, ASK, BID, CANCEL, F_LAST, KIND_FLOW_ONLY, NO_SIDE, NONE } from "../../records/record.js";
import { RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import { carry, type Reading } from "../../records/record-source.js";
import { writeStatus } from "../../records/trading-status.js";
import type { Batch } from "../../table/batch.js";
import type { RowConverter, RowReader } from "../../table/row-reader.js";
import { CellError } from "../../table/table.js";
import { newYorkDay } from "../../table/new-york-day.js";
import type { OrderbookFile } from "./orderbook-file.js";
import { PRICE_UNIT, VisibleSide } from "./visible-book.js";

export const COLUMNS = ["time", "type", "order id", "size", "price", "direction"];

const NEW_ORDER = 1;
const DELETE = 3;
const EXECUTION = 4;
const HIDDEN_EXECUTION = 5;
const HALT = 7;
/** From this date on, a hidden execution's direction is always 1. */
const HIDDEN_SIDES_END_S = Date.UTC(2014, 6, 14) / 1000;

/** What a day's messages have built up. It outlives a file that another continues. */
class LobsterDay {
  readonly builder: RecordBuilder = new RecordBuilder();
  readonly draft: RecordDraft = new RecordDraft();
  readonly bids: VisibleSide = new VisibleSide(BID, this.builder, this.draft);
  readonly asks: VisibleSide = new VisibleSide(ASK, this.builder, this.draft);
  seeded: boolean = false;
}

export class MessageConverter implements RowConverter {
  readonly builder: RecordBuilder;
  readonly #draft: RecordDraft;
  readonly #day: LobsterDay;
  readonly #reading: Reading;
  readonly #row: RowReader;
  /** The column of the time: 1 after an index column, else 0. */
  readonly #first: number;
  readonly #book: OrderbookFile | undefined;
  readonly #orders: OpenOrders<number, { size: number }>;
  readonly #midnightS: number;
  readonly #hiddenSidesKnown: boolean;

  constructor(reading: Reading, row: RowReader, first: number, book?: OrderbookFile) {
    const { midnightS, dateS = Infinity } = newYorkDay(reading);
    this.#reading = reading;
    this.#row = row;
    this.#first = first;
    this.#book = book;
    this.#day = carry(reading, `LOBSTER ${midnightS}`, () => new LobsterDay());
    this.builder = this.#day.builder;
    this.#draft = this.#day.draft;
    this.#orders = carry(reading, `LOBSTER ${midnightS} orders`, () => new OpenOrders(reading.name));
    this.#midnightS = midnightS;
    this.#hiddenSidesKnown = dateS < HIDDEN_SIDES_END_S;
    this.#draft.flags = F_LAST;
  }

  async prepare(batch: Batch): Promise<void> {
    this.#row.style.study(() => batch.cellsOf([this.#first, this.#first + 4]));
    await this.#book?.load(batch.length);
  }

  convert(): void {
    const row = this.#row;
    const first = this.#first;
    const draft = this.#draft;
    const { whole, fraction } = row.decimal(first, 9);
    if (whole < 0 || whole > 2 * SECONDS_PER_DAY)
      throw new CellError("is not a time in seconds after midnight. Check the line");
    draft.tsRecv.setParts(this.#midnightS + whole, fraction);
    draft.tsEvent.copy(draft.tsRecv);
    const type = row.integer(first + 1, NEW_ORDER, HALT);

    const id = row.integer(first + 2, -4, Number.MAX_SAFE_INTEGER);
    const size = row.integer(first + 3, 0, 0xfffffffe);
    const price = row.integer(first + 4, -1, 0xffffffff);
    const direction = row.integer(first + 5, -1, 1);
    if (direction === 0 && type <= HIDDEN_EXECUTION)
      throw new CellError("is neither 1 nor -1. Mend or remove the line");
    const side = direction === 1 ? BID : ASK;

    const shown = this.#book?.next();
    const seeding = !this.#day.seeded;
    if (shown && seeding) this.#seed(shown, type, side, price, size);
    this.#day.seeded = true;
    draft.orderId.setNumber(id);
    draft.price.setNumber(price * PRICE_UNIT);
    draft.size = size;
    draft.side = side;
    if (type > EXECUTION) this.#writeOffBook(type, price);
    else if (shown) this.#writeVisible(type, id, price);
    else this.#writeAlone(type, id);

    const unexplained = shown ? this.#day.bids.match(shown) + this.#day.asks.match(shown) : 0;
    if (!seeding) countAnomaly(this.#reading.anomalies, "book_file_mismatch", unexplained);
  }

  /** The first row shows the book after the first message, so a new order is taken out of it again. */
  #seed(shown: readonly number[], type: number, side: number, price: number, size: number): void {
    const before = [...shown];
    const at = before.findIndex((value, index) => index % 4 === (side === ASK ? 0 : 2) && value === price);
    if (type === NEW_ORDER && at >= 0) before[at + 1] -= size;
    this.#day.bids.match(before);
    this.#day.asks.match(before);
  }

  #writeOffBook(type: number, price: number): void {
    const draft = this.#draft;
    const builder = this.builder;
    // The price says which: -1 is a halt, 0 the quoting that ends one, and 1 trading again.
    if (type === HALT)
      return writeStatus(this.#reading, builder, draft, price > 0 ? "resume" : price < 0 ? "halt" : "closed");
    if (type !== HIDDEN_EXECUTION || !this.#hiddenSidesKnown) draft.side = NO_SIDE;
    if (type === HIDDEN_EXECUTION) return writeTrade(builder, draft);
    // A cross is a summary, whose volume the executions already carry.
    draft.action = NONE;
    builder.write(draft);
  }

  /** With no orderbook file. */
  #writeAlone(type: number, id: number): void {
    const draft = this.#draft;
    const orders = this.#orders;
    if (type === DELETE) draft.size = orders.get(id)?.size ?? draft.size;
    if (type === NEW_ORDER) orders.add(id, { size: draft.size });
    else orders.reduce(id, draft.size);
    this.#write(type, 0);
  }

  #writeVisible(type: number, id: number, price: number): void {
    const draft = this.#draft;
    const side = draft.side === BID ? this.#day.bids : this.#day.asks;
    const held = side.sizeOf(price, id);
    if (type !== NEW_ORDER && held === undefined) {
      this.#write(type, KIND_FLOW_ONLY);
      return side.reduceUnseen(price, draft.size);
    }
    if (type === DELETE) draft.size = held ?? draft.size;
    if (type === NEW_ORDER) side.add(price, id, draft.size);
    else side.reduce(price, id, draft.size);
    this.#write(type, 0);
  }

  #write(type: number, kind: number): void {
    const draft = this.#draft;
    const builder = this.builder;
    if (type === EXECUTION) {
      writeTrade(builder, draft);
      return writeFill(builder, draft, kind);
    }
    draft.action = type === NEW_ORDER ? ADD : CANCEL;
    builder.write(draft, kind);
  }
}
