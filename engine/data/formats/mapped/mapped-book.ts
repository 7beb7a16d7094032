import { OpenOrders } from "../../records/open-orders.js";
import {
  ADD,
  CANCEL,
  CLEAR,
  F_LAST,
  F_SNAPSHOT,
  KIND_STATE_ONLY,
  NO_SIDE,
  NONE,
} from "../../records/record.js";
import { type RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import { detached } from "../../table/batch.js";
import { LateOrders } from "./late-orders.js";
import { SnapshotRun } from "./snapshot-run.js";

export interface MappedOrder {
  readonly id: string;
  /** Stands for the id in records. */
  readonly number: number;
  readonly side: number;
  readonly priceLow: number;
  readonly priceHigh: number;
  size: number;
}

/** What the reader of a table of orders knows of one book. It outlives a file that another continues. */
export class MappedBook {
  readonly orders: OpenOrders<string, MappedOrder>;
  readonly late: LateOrders = new LateOrders();
  readonly snapshots: SnapshotRun = new SnapshotRun();
  /** For the records that no row describes, with the time of the latest snapshot row. */
  readonly #own: RecordDraft = new RecordDraft();
  #numbered: number = 0;

  constructor(file: string) {
    this.orders = new OpenOrders(file);
  }

  numberOf(order: MappedOrder | undefined): number {
    return order?.number ?? ++this.#numbered;
  }

  /** Notes that the order now rests as the draft says. */
  place(id: string, { side, size, price, orderId }: RecordDraft, known?: MappedOrder): void {
    if (size === 0) return this.orders.reduce(id, Infinity);
    const kept = known?.id ?? detached(id);
    const number = orderId.toNumber();
    this.orders.add(kept, { id: kept, number, side, priceLow: price.low, priceHigh: price.high, size });
  }

  clear(builder: RecordBuilder, draft: RecordDraft, flags: number): void {
    this.orders.clear();
    this.#own.stampAs(draft);
    this.#write(builder, CLEAR, flags);
  }

  /** Writes a row of a snapshot. The first of a run replaces the book; later ones only correct it, so features carry on. */
  list(builder: RecordBuilder, draft: RecordDraft, id: string): void {
    const known = this.orders.get(id);
    const repeated = this.snapshots.count > 1;
    const same =
      known?.size === draft.size &&
      known.side === draft.side &&
      known.priceLow === draft.price.low &&
      known.priceHigh === draft.price.high;
    this.#own.stampAs(draft);
    if (repeated && known && !same) this.#remove(builder, known);
    draft.orderId.setNumber(this.numberOf(known));
    draft.action = repeated && same ? NONE : ADD;
    draft.flags = repeated ? 0 : F_SNAPSHOT;
    builder.write(draft, repeated ? KIND_STATE_ONLY : 0);
    this.place(id, draft, known);
    this.snapshots.list(known?.id ?? detached(id));
  }

  /** Ends a repeated snapshot: what it did not list has gone. */
  endSnapshot(builder: RecordBuilder): void {
    if (this.snapshots.count < 2) return;
    for (const order of this.orders.values())
      if (!this.snapshots.lists(order.id)) this.#remove(builder, order);
    this.#write(builder, NONE, F_LAST);
    builder.endExtraGroup();
  }

  #remove(builder: RecordBuilder, { id, number, side, size, priceLow, priceHigh }: MappedOrder): void {
    const own = Object.assign(this.#own, { action: CANCEL, side, size, flags: 0 });
    own.orderId.setNumber(number);
    own.price.setWords(priceLow, priceHigh);
    builder.write(own, KIND_STATE_ONLY);
    this.orders.reduce(id, Infinity);
  }

  #write(builder: RecordBuilder, action: number, flags: number): void {
    const own = Object.assign(this.#own, { action, side: NO_SIDE, size: 0, flags });
    own.price.setPrice(NaN);
    own.orderId.setWords(0, 0);
    builder.write(own);
  }
}
