import { allocate } from "../host/heap.js";

const BITS = 8;
export const REMEMBERED = 1 << BITS;

@unmanaged
export class RememberedOrder {
  id: i64;
  price: i64;
  /** Whole size units. 0 marks an empty entry. */
  size: f64;
  joinedAt: f64;
  /** UTC nanoseconds of the record, or the repair, that took it away. */
  tsRecv: i64;
  tsEvent: i64;
  side: u32;
}

const ENTRY_BYTES = 56;

/** A few orders that are not in the book, by id. A newer one may push out an older. It takes no memory until used. */
@unmanaged
export class RememberedOrders {
  private entries: usize;

  get used(): bool {
    return this.entries !== 0;
  }

  at(index: i32): RememberedOrder {
    return changetype<RememberedOrder>(this.entries + index * ENTRY_BYTES);
  }

  /** The caller fills in the rest. */
  add(id: i64): RememberedOrder {
    if (!this.used) this.entries = allocate(REMEMBERED * ENTRY_BYTES);
    const entry = this.entryFor(id);
    entry.id = id;
    return entry;
  }

  find(id: i64): RememberedOrder | null {
    if (!this.used) return null;
    const entry = this.entryFor(id);
    return entry.id === id && entry.size > 0 ? entry : null;
  }

  clear(): void {
    if (this.used) memory.fill(this.entries, 0, REMEMBERED * ENTRY_BYTES);
  }

  private entryFor(id: i64): RememberedOrder {
    return this.at(i32((id * 0x9e3779b97f4a7c15) >>> (64 - BITS)));
  }
}
