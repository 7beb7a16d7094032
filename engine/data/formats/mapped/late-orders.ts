import { RecentKeys } from "../../records/recent-keys.js";
import { UNDEFINED_PRICE_HIGH } from "../../records/record.js";
import type { RecordDraft } from "../../records/record-builder.js";
import { detached } from "../../table/batch.js";

const REMEMBERED_DELETES = 10_000;
/** Nanoseconds by which an add may trail its delete. */
const ADD_DELAY = 60e9;
/** A change gets less, since on some venues one reopens an id that was deleted. */
const CHANGE_DELAY = 1e9;

interface Deletion {
  readonly time: number;
  /** NaN if the row gave none. */
  readonly price: number;
  readonly size: number;
}

/** Remembers one book's latest deletes, to know an add or a change that arrives after its order has gone. */
export class LateOrders {
  /** When each order whose add had been seen was deleted. Another add is then the id being used again. */
  readonly #closed: RecentKeys<string, number> = new RecentKeys(REMEMBERED_DELETES);
  /** Deletes that came before any add. */
  readonly #early: RecentKeys<string, Deletion> = new RecentKeys(REMEMBERED_DELETES);

  noteClosed(id: string, { tsRecv }: RecordDraft): void {
    this.#closed.set(id, tsRecv.toNumber());
  }

  /** For a delete of an order that does not rest. `size` is the most that it can have removed. */
  noteUnknown(id: string, { tsRecv, price }: RecordDraft, size: number): void {
    // Captures repeat deletes, and the second says nothing new.
    if (this.#closed.get(id) !== undefined) return;
    const known = price.high !== UNDEFINED_PRICE_HIGH && price.toNumber() !== 0;
    this.#early.set(detached(id), { time: tsRecv.toNumber(), price: known ? price.toNumber() : NaN, size });
  }

  /** For an add or a change of an order that does not rest. */
  isLate(id: string, draft: RecordDraft, adds: boolean): boolean {
    const now = draft.tsRecv.toNumber();
    if (!adds && now - (this.#closed.get(id) ?? NaN) <= CHANGE_DELAY) return true;
    const deletion = this.#early.get(id);
    if (!deletion) return false;
    const { time, price, size } = deletion;
    const late =
      now - time <= ADD_DELAY &&
      draft.size <= size &&
      (Number.isNaN(price) || price === draft.price.toNumber());
    if (late && adds) {
      this.#early.delete(id);
      this.noteClosed(detached(id), draft);
    }
    return late;
  }
}
