import { allocate, make } from "../host/heap.js";
import { Link, Slot } from "./slots.js";

const LINK_BYTES: u32 = 4;
const MIN_BUCKETS: u32 = 32;
/** So sparse that a search almost never takes the second step, which no processor can predict. */
const BUCKETS_PER_SLOT: u32 = 8;
/** Beyond this, misses of the cache cost more than chains do. */
const MAX_BUCKETS: u32 = 1 << 23;

/** A chained hash table of slots, by their keys. */
@unmanaged
export class SlotTable {
  count: u32;
  private buckets: usize;
  /** One less than the number of buckets in use. */
  private mask: u32;
  private capacity: u32;

  static create(): SlotTable {
    const table = make<SlotTable>();
    table.resize(MIN_BUCKETS);
    return table;
  }

  /** The link that points to a key's slot, or else an empty one. */
  @inline linkTo(key: i64): Link {
    let link = this.bucketOf(key);
    for (let slot = link.next; slot; slot = link.next) {
      if (slot.key === key) break;
      link = slot;
    }
    return link;
  }

  /** The key must be new. It goes first in its chain, since the newest orders are the likeliest to be named. */
  @inline insert(slot: Slot, key: i64): void {
    const bucket = this.bucketOf(key);
    slot.key = key;
    slot.next = bucket.next;
    bucket.next = slot;
    if (++this.count * BUCKETS_PER_SLOT > this.mask) if (this.mask < MAX_BUCKETS - 1) this.grow();
  }

  @inline remove(link: Link, slot: Slot): void {
    link.next = slot.next;
    this.count--;
  }

  /** A table that was mostly empty shrinks, so that a feed which clears often pays only for what it held. */
  clear(): void {
    const buckets = this.mask + 1;
    const sparse = this.count * BUCKETS_PER_SLOT < buckets >> 3;
    this.resize(sparse ? max(MIN_BUCKETS, buckets >> 1) : buckets);
    this.count = 0;
  }

  /** With `after`, walks every slot, in no useful order. */
  first(): Slot | null {
    return this.firstFrom(this.buckets);
  }

  after(slot: Slot): Slot | null {
    return slot.next ? slot.next : this.firstFrom(changetype<usize>(this.bucketOf(slot.key)) + LINK_BYTES);
  }

  private firstFrom(bucket: usize): Slot | null {
    for (const last = this.buckets + this.mask * LINK_BYTES; bucket <= last; bucket += LINK_BYTES) {
      const slot = changetype<Link>(bucket).next;
      if (slot) return slot;
    }
    return null;
  }

  /** Exchanges count their ids up, so the lowest byte is left unmixed: new orders then share cache lines. */
  @inline private bucketOf(key: i64): Link {
    const mixed = u32(((key >>> 8) * 0x9e3779b97f4a7c15) >>> 40);
    return changetype<Link>(this.buckets + ((mixed + u32(key)) & this.mask) * LINK_BYTES);
  }

  private grow(): void {
    let moving: Slot | null = null;
    for (let slot = this.first(); slot;) {
      const following = this.after(slot);
      slot.next = moving;
      moving = slot;
      slot = following;
    }
    this.resize(2 * (this.mask + 1));
    while (moving) {
      const following = moving.next;
      const bucket = this.bucketOf(moving.key);
      moving.next = bucket.next;
      bucket.next = moving;
      moving = following;
    }
  }

  /** Leaves every bucket empty. */
  private resize(buckets: u32): void {
    if (buckets > this.capacity) this.buckets = allocate(buckets * LINK_BYTES);
    else memory.fill(this.buckets, 0, buckets * LINK_BYTES);
    this.capacity = max(this.capacity, buckets);
    this.mask = buckets - 1;
  }
}
