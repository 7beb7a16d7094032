import { Int64 } from "../../records/int64.js";
import { LevelWriter } from "../../records/level-writer.js";
import { ASK, BID, KIND_STATE_ONLY } from "../../records/record.js";
import type { RecordBuilder } from "../../records/record-builder.js";
import type { Reading } from "../../records/record-source.js";
import type { Batch } from "../../table/batch.js";
import type { RowConverter } from "../../table/row-reader.js";
import type { Table } from "../../table/table.js";
import { EarlyUpdates } from "./early-updates.js";
import { VendorRows } from "./vendor-rows.js";
import type { NamedBook } from "./named-books.js";
import { type PriceLevel, PublishedSide } from "./published-side.js";

interface State {
  hasBook: boolean;
  readonly early: EarlyUpdates;
  /** The latest snapshot, for as long as no update has followed it. */
  snapshot?: { readonly bids: PublishedSide; readonly asks: PublishedSide };
}

/** `incremental_book_L2`: a row for each level that changed. Rows that share a local time are one message. */
export class TardisUpdates implements RowConverter {
  readonly builder: RecordBuilder;
  readonly endsEventsLate = true;
  readonly rows: VendorRows<State>;
  readonly #reading: Reading;
  readonly #writer: LevelWriter;
  readonly #at: Record<"event" | "arrival" | "isSnapshot" | "side" | "price" | "size", number>;
  readonly #arrival: Int64 = new Int64();
  #book: NamedBook<State> | undefined;
  /** The levels so far, if the current message is a snapshot. */
  #snapshot: { readonly bids: PriceLevel[]; readonly asks: PriceLevel[] } | undefined;

  constructor(reading: Reading, table: Table) {
    const rows = new VendorRows<State>(reading, table, "tardis", () => ({
      hasBook: false,
      early: new EarlyUpdates(),
    }));
    this.rows = rows;
    this.#reading = reading;
    this.#writer = new LevelWriter(reading);
    this.builder = this.#writer.builder;
    this.#at = {
      event: rows.optional("timestamp"),
      arrival: rows.column("local_timestamp"),
      isSnapshot: rows.column("is_snapshot"),
      side: rows.column("side"),
      price: rows.column("price"),
      size: rows.column("amount"),
    };
  }

  prepare(batch: Batch): void {
    this.rows.study(batch, [this.#at.price, this.#at.size]);
  }

  convert(): void {
    const { rows } = this;
    const at = this.#at;
    const { draft } = this.#writer;
    const book = rows.book();
    rows.arrival(at.arrival, this.#arrival);
    const isSnapshot = rows.flag(at.isSnapshot);
    const sameTime = this.#arrival.low === draft.tsRecv.low && this.#arrival.high === draft.tsRecv.high;
    if (book !== this.#book || !sameTime || isSnapshot !== (this.#snapshot !== undefined)) {
      this.#endMessage();
      this.#book = book;
      if (isSnapshot) this.#snapshot = { bids: [], asks: [] };
      else book.state.snapshot = undefined;
      draft.instrument = book.instrument;
      draft.tsRecv.copy(this.#arrival);
      if (!rows.time(at.event, draft.tsEvent)) draft.tsEvent.copy(draft.tsRecv);
    }

    const side = rows.side(at.side);
    if (this.#snapshot) {
      this.#snapshot[side === BID ? "bids" : "asks"].push(rows.level(at.price, at.size));
      return;
    }
    rows.price(at.price, draft.price);
    const size = rows.size(at.size);
    if (book.state.hasBook) return this.#writer.update(side, size);
    book.state.early.count(this.#reading.anomalies, draft.tsRecv);
    this.#writer.pass();
  }

  finish(): void {
    this.#endMessage();
    this.rows.finish();
  }

  #endMessage(): void {
    if (this.#snapshot && this.#book) this.#writeSnapshot(this.#snapshot, this.#book.state);
    this.#snapshot = undefined;
    this.builder.endEvent();
  }

  #writeSnapshot({ bids, asks }: { bids: PriceLevel[]; asks: PriceLevel[] }, state: State): void {
    const writer = this.#writer;
    const { builder } = this;
    const before = builder.length;
    const previous = state.snapshot;
    if (!previous) {
      state.hasBook = true;
      state.early.end(writer.draft.tsRecv);
      state.snapshot = { bids: new PublishedSide(BID), asks: new PublishedSide(ASK) };
      state.snapshot.bids.load(bids);
      state.snapshot.asks.load(asks);
      writer.clear();
      state.snapshot.bids.writeSnapshot(writer);
      state.snapshot.asks.writeSnapshot(writer);
    } else if (previous.bids.endsAbove(bids) && previous.asks.endsAbove(asks)) {
      // The rest of a snapshot that came in several messages.
      previous.bids.update(bids, 0, writer, KIND_STATE_ONLY);
      previous.asks.update(asks, 0, writer, KIND_STATE_ONLY);
    } else {
      // Some exchanges send nothing but snapshots, and features must live through them.
      previous.bids.restate(bids, 0, writer);
      previous.asks.restate(asks, 0, writer);
    }
    if (builder.length === before) writer.pass();
    builder.endGroup();
    // The message's rows have become one input record.
    this.#reading.otherRecords += bids.length + asks.length - 1;
  }
}
