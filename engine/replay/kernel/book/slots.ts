import { allocate, CACHE_LINE } from "../host/heap.js";

/** Something that points to a slot: a bucket, or the slot before it in a chain. */
@unmanaged
export class Link {
  next: Slot | null;
}

/** An order or a level. Each fills one cache line, and keeps its address for as long as it lives. */
@unmanaged
export class Slot extends Link {
  key: i64;
}

/** Keyed by price. Sizes count whole units of 1/sizeScale, so their sums are exact. */
@unmanaged
export class Level extends Slot {
  size: f64;
  /** In currency units. */
  price: f64;
  count: i32;
  side: u32;
  /** The address of its price in the mirror. */
  cell: usize;
  front: Order | null;
  back: Order | null;
  /** In data of price levels, the size traded here since the level was last set. */
  traded: f64;
}

/** Keyed by id. */
@unmanaged
export class Order extends Slot {
  size: f64;
  joinedAt: f64;
  priority: u64;
  /** How many orders arrived before it. */
  number: u64;
  level: Level;
  ahead: Order | null;
  behind: Order | null;
}

/** It fills the first line of a run of slots. */
@unmanaged
class Block {
  next: Block | null;
  bytes: usize;
}

const FIRST_BLOCK_BYTES: usize = 16 * CACHE_LINE;
const LARGEST_BLOCK_BYTES: usize = 4096 * CACHE_LINE;

/** Hands out the slot that was freed last, which is the likeliest to be in the cache. */
@unmanaged
export class SlotPool {
  private free: Slot | null;
  private first: Block | null;
  private block: Block | null;
  private unused: usize;
  private end: usize;

  /** Its fields hold whatever was there before. */
  @inline take<T>(): T {
    const slot = this.free;
    if (slot) {
      this.free = slot.next;
      return changetype<T>(slot);
    }
    if (this.unused === this.end) this.enterNextBlock();
    this.unused += CACHE_LINE;
    return changetype<T>(this.unused - CACHE_LINE);
  }

  @inline release(slot: Slot): void {
    slot.next = this.free;
    this.free = slot;
  }

  releaseAll(): void {
    this.free = null;
    this.block = null;
    this.unused = this.end = 0;
  }

  private enterNextBlock(): void {
    const last = this.block;
    let block = last ? last.next : this.first;
    if (!block) {
      const bytes = last ? min(last.bytes * 2, LARGEST_BLOCK_BYTES) : FIRST_BLOCK_BYTES;
      block = changetype<Block>(allocate(bytes));
      block.bytes = bytes;
      if (last) last.next = block;
      else this.first = block;
    }
    this.block = block;
    this.unused = changetype<usize>(block) + CACHE_LINE;
    this.end = changetype<usize>(block) + block.bytes;
  }
}
