import {
  ASK_CELLS,
  ASK_LEVELS,
  BID_CELLS,
  BID_LEVELS,
  DEEP_CELL,
  MIRROR_COUNTS,
  MIRROR_SIZES,
  MIRRORED,
} from "../../book/layout.js";
import { BID } from "../../../data/records/record.js";
import { allocate, make } from "../host/heap.js";
import { Level } from "./slots.js";

const RUNG_BYTES = 4;
const CELL_BYTES = 8;
const FIRST_CAPACITY = 16;
/** How far from the best level a plain loop beats bisection and block moves. */
const NEAR = 12;

/** One side's levels by rank, from 0 for the best. The best is kept last, where most changes happen. */
@unmanaged
export class Ladder {
  length: i32;
  sizeScale: f64;
  /** +1 for bids and -1 for asks: a price times this is higher the better it is. */
  private direction: f64;
  private rungs: usize;
  private capacity: i32;
  private firstCell: usize;
  private deepCell: usize;
  private lengthCell: usize;

  static create(side: u32, mirror: usize, sizeScale: f64): Ladder {
    const ladder = make<Ladder>();
    ladder.sizeScale = sizeScale;
    ladder.direction = side === BID ? 1 : -1;
    ladder.firstCell = mirror + (side === BID ? BID_CELLS : ASK_CELLS) * CELL_BYTES;
    ladder.deepCell = mirror + DEEP_CELL * CELL_BYTES;
    ladder.lengthCell = mirror + (side === BID ? BID_LEVELS : ASK_LEVELS) * CELL_BYTES;
    ladder.clear();
    return ladder;
  }

  /** The rank must be below `length`. */
  @inline at(rank: i32): Level {
    return load<Level>(this.rungOf(rank));
  }

  /** How many levels are better than a price. */
  rankOf(price: f64): i32 {
    const direction = this.direction;
    const merit = price * direction;
    const near = min(this.length, NEAR);
    let low = 0;
    while (low < near && this.at(low).price * direction > merit) low++;
    for (let high = low < near ? low : this.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.at(middle).price * direction > merit) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  insert(level: Level): void {
    if (this.length === this.capacity) this.grow();
    const rank = this.rankOf(level.price);
    this.setLength(this.length + 1);
    if (rank > NEAR) memory.copy(this.rungOf(rank - 1), this.rungOf(rank), rank * RUNG_BYTES);
    else for (let moved = 0; moved < rank; moved++) store<Level>(this.rungOf(moved), this.at(moved + 1));
    store<Level>(this.rungOf(rank), level);
    level.cell = this.deepCell;
    if (rank < MIRRORED) this.mirrorFrom(rank);
  }

  remove(level: Level): void {
    let rank = this.rankOf(level.price);
    // Two prices beyond 2^53 units can round to one.
    while (this.at(rank) !== level) rank++;
    if (rank > NEAR) memory.copy(this.rungOf(rank), this.rungOf(rank - 1), rank * RUNG_BYTES);
    else for (let moved = rank; moved > 0; moved--) store<Level>(this.rungOf(moved), this.at(moved - 1));
    this.setLength(this.length - 1);
    if (rank < MIRRORED) this.mirrorFrom(rank);
  }

  clear(): void {
    this.setLength(0);
    this.mirrorFrom(0);
  }

  @inline private setLength(length: i32): void {
    this.length = length;
    store<f64>(this.lengthCell, length);
  }

  @inline private rungOf(rank: i32): usize {
    return this.rungs + (this.length - 1 - rank) * RUNG_BYTES;
  }

  private mirrorFrom(first: i32): void {
    const present = min(this.length, MIRRORED);
    let cell = this.firstCell + first * CELL_BYTES;
    for (let rank = first; rank < present; rank++, cell += CELL_BYTES) {
      const level = this.at(rank);
      level.cell = cell;
      store<f64>(cell, level.price);
      showSize(cell, level.size / this.sizeScale, level.count);
    }
    for (let rank = present; rank < MIRRORED; rank++, cell += CELL_BYTES) {
      store<f64>(cell, NaN);
      showSize(cell, 0, 0);
    }
    if (this.length > MIRRORED) this.at(MIRRORED).cell = this.deepCell;
  }

  private grow(): void {
    const capacity = max(FIRST_CAPACITY, 2 * this.capacity);
    const rungs = allocate(capacity * RUNG_BYTES);
    memory.copy(rungs, this.rungs, this.length * RUNG_BYTES);
    this.rungs = rungs;
    this.capacity = capacity;
  }
}

export function showSize(cell: usize, size: f64, count: i32): void {
  store<f64>(cell, size, MIRROR_SIZES * CELL_BYTES);
  store<f64>(cell, count, MIRROR_COUNTS * CELL_BYTES);
}
