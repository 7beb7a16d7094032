import { RecentKeys } from "../../records/recent-keys.js";
import { UNDEFINED_PRICE_HIGH } from "../../records/record.js";
import type { RecordDraft } from "../../records/record-builder.js";

const REMEMBERED_DELETES = 10_000;
/** Nanoseconds by which an add may trail its delete. */
const ADD_DELAY = 60e9;
/** A change gets less, since on some venues one reopens an id that was deleted. */
const CHANGE_DELAY = 1e9;

interface Deletion {
  readonly time: number;
  /** Whether the order's add had been seen. If so, another add is the id being used again. */
  readonly opened: boolean;
  /** NaN if the row gave none. */
  readonly price: number;
  readonly size: number;
}

/** Remembers one book's latest deletes, to know an add or a change that arrives after its order has gone. */
export class LateOrders {
  readonly #deletions: RecentKeys<string, Deletion> = new RecentKeys(REMEMBERED_DELETES);

  /** `size` is the most that the row can have removed. */
  noteDelete(id: string, { tsRecv, price }: RecordDraft, opened: boolean, size: number = Infinity): void {
    // Captures repeat deletes, and the second says nothing new.
    if (!opened && this.#deletions.get(id)?.opened) return;
    const known = price.high !== UNDEFINED_PRICE_HIGH && price.toNumber() !== 0;
    this.#deletions.set(id, { time: tsRecv.toNumber(), opened, price: known ? price.toNumber() : NaN, size });
  }

  /** For an add or a change of an order that does not rest. */
  isLate(id: string, draft: RecordDraft, adds: boolean): boolean {
    const deletion = this.#deletions.get(id);
    if (!deletion) return false;
    const { time, opened, price, size } = deletion;
    const delay = draft.tsRecv.toNumber() - time;
    if (opened) return !adds && delay <= CHANGE_DELAY;
    const late =
      delay <= ADD_DELAY && draft.size <= size && (Number.isNaN(price) || price === draft.price.toNumber());
    if (late && adds) this.noteDelete(id, draft, true);
    return late;
  }
}
