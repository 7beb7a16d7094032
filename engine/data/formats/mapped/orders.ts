import { USUAL_SIZE_DECIMALS } from "../../records/column-mapping-schema.js";
import { writeFill, writeTrade } from "../../records/execution.js";
import { ADD, CANCEL, F_LAST, F_SNAPSHOT, FILL, MODIFY, NO_SIDE, TRADE } from "../../records/record.js";
import { RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import { carry } from "../../records/record-source.js";
import { writeStatus } from "../../records/trading-status.js";
import type { Batch } from "../../table/batch.js";
import { POWERS_OF_TEN } from "../../table/numbers.js";
import type { RowConverter } from "../../table/row-reader.js";
import { CellError } from "../../table/table.js";
import { MappedBook, type MappedOrder } from "./mapped-book.js";
import type { MappedRows } from "./mapped-rows.js";
import { scaleFor, sizeDecimalsOf } from "./size-scale.js";
import type { MappedAction } from "./vocabulary.js";

/** A table with a row per order event. */
export class OrderRows implements RowConverter {
  readonly builder: RecordBuilder;
  readonly sizeScale: number;
  readonly #rows: MappedRows;
  readonly #at: Record<"action" | "side" | "price" | "size" | "id", number>;
  readonly #decimals: number;
  readonly #draft: RecordDraft = new RecordDraft();
  /** By instrument id. */
  readonly #books: Map<number, MappedBook>;

  constructor(rows: MappedRows, opening: readonly Batch[]) {
    const { columns, mapping, reading } = rows;
    const [action, side, price, size, id] = (["action", "side", "price", "size", "order_id"] as const).map(
      (role) => columns.required(role),
    );
    this.#rows = rows;
    this.#at = { action, side, price, size, id };
    this.#books = carry(reading, "mapped books", () => new Map<number, MappedBook>());
    for (const batch of opening) rows.study(batch, [price, size]);
    this.#decimals = carry(reading, "size decimals", () => {
      if (mapping.size_decimals !== USUAL_SIZE_DECIMALS) return mapping.size_decimals;
      const sizes = opening.flatMap((batch) => batch.cellsOf([size]));
      return sizeDecimalsOf(sizes, rows.row.style);
    });
    this.sizeScale = scaleFor(this.#decimals);
    this.builder = new RecordBuilder(this.sizeScale);
  }

  convert(): void {
    const rows = this.#rows;
    const draft = this.#draft;
    const action = rows.words.action(rows.row.text(this.#at.action));
    if (action === "ignore") return void rows.skip();
    rows.stamp(draft);
    let book = this.#books.get(draft.instrument);
    if (!book) this.#books.set(draft.instrument, (book = new MappedBook(rows.reading.name)));
    if (action === "snapshot") return this.#convertSnapshot(book);
    if (book.snapshots.count > 0) {
      book.endSnapshot(this.builder);
      book.snapshots.end();
    }
    draft.flags = F_LAST;
    if (action === "clear") book.clear(this.builder, draft, F_LAST);
    else if (action === "halt" || action === "resume") writeStatus(rows.reading, this.builder, draft, action);
    else if (action === "trade") this.#convertTrade();
    else this.#convertOrderEvent(action, book);
  }

  finish(): void {
    for (const book of this.#books.values()) book.endSnapshot(this.builder);
    this.#rows.finish();
  }

  #convertSnapshot(book: MappedBook): void {
    const { reading, row } = this.#rows;
    const { snapshots } = book;
    const id = this.#readId();
    if (snapshots.begins(this.#draft.tsRecv, id)) {
      if (snapshots.count === 0) book.clear(this.builder, this.#draft, F_SNAPSHOT);
      else row.note("repeated_snapshot");
      book.endSnapshot(this.builder);
      if (snapshots.count === 0 || !reading.options.strict) snapshots.begin();
    }
    this.#readOrder("snapshot", undefined);
    book.list(this.builder, this.#draft, id);
  }

  #convertTrade(): void {
    const draft = this.#draft;
    this.#readOrder("trade", undefined);
    if (this.#rows.dropsTrade(draft)) return;
    draft.orderId.setWords(0, 0);
    draft.side = this.#rows.aggressor(draft.side);
    this.#write(TRADE);
  }

  #convertOrderEvent(action: MappedAction, book: MappedBook): void {
    const draft = this.#draft;
    const id = this.#readId();
    const order = book.orders.get(id);
    const places = action === "add" || action === "modify";
    this.#readOrder(action, order);
    if (places && !order && this.#dropsUnopened(action, book, id)) return;
    if (action === "execute" && this.#rows.dropsTrade(draft, id)) return;
    draft.orderId.setNumber(book.numberOf(order));

    if (places) {
      this.#write(action === "add" ? ADD : MODIFY);
      if (draft.size > 0 || action === "modify") book.place(id, draft, order);
    } else if (action === "fill") this.#write(FILL);
    else if (action === "execute") {
      writeTrade(this.builder, draft);
      writeFill(this.builder, draft);
      book.orders.reduce(id, draft.size);
    } else {
      this.#write(CANCEL);
      if (!order)
        book.late.noteUnknown(id, draft, action === "cancel" && draft.size > 0 ? draft.size : Infinity);
      else if (draft.size >= order.size) book.late.noteClosed(order.id, draft);
      book.orders.reduce(id, draft.size);
    }
  }

  /** Whether to leave out an add or a change of an order that does not rest. */
  #dropsUnopened(action: MappedAction, book: MappedBook, id: string): boolean {
    const rows = this.#rows;
    if (book.late.isLate(id, this.#draft, action === "add")) {
      rows.row.note("late_add");
      if (!rows.reading.options.strict) return rows.skip();
    }
    if (action === "add" || rows.mapping.unknown_modify !== "ignore") return false;
    rows.row.note("unopened_modify");
    return rows.skip();
  }

  #write(action: number): void {
    this.#draft.action = action;
    this.builder.write(this.#draft);
  }

  #readId(): string {
    const id = this.#rows.id(this.#at.id);
    if (id === "")
      throw new CellError("is empty, and this action needs an order id. Mend or remove the line");
    return id;
  }

  /** What the row leaves empty is taken from the resting order. */
  #readOrder(action: MappedAction, order: MappedOrder | undefined): void {
    const at = this.#at;
    const { row, words } = this.#rows;
    const draft = this.#draft;
    const side = words.side(row.text(at.side));
    const places = action === "add" || action === "modify";
    draft.side = order && (!places || side === NO_SIDE) ? order.side : side;
    const removes = action === "cancel" || action === "delete";
    if (order && (removes || row.isMissing(at.price))) draft.price.setWords(order.priceLow, order.priceHigh);
    else row.price(at.price, draft.price);

    const missing = (removes || action === "modify") && row.isMissing(at.size);
    const size = missing
      ? 0
      : row.size(at.size, this.#decimals) * (this.sizeScale / POWERS_OF_TEN[this.#decimals]);
    const whole = missing || action === "delete" || (removes && size === 0);
    draft.size = whole && order ? order.size : size;
  }
}
