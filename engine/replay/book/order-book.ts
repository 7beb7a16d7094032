import type { Anomalies } from "../../data/records/book-stream.js";
import { ASK, BID, RECORD_WORDS, type RecordChunk } from "../../data/records/record.js";
import { BookSide } from "./book-side.js";
import type { Exports, Kernel } from "./kernel.js";
import * as layout from "./layout.js";

const ANOMALIES = {
  unknown_cancel: layout.UNKNOWN_CANCEL,
  unknown_modify: layout.UNKNOWN_MODIFY,
  duplicate_add: layout.DUPLICATE_ADD,
  over_cancel: layout.OVER_CANCEL,
  side_change: layout.SIDE_CHANGE,
  undefined_price: layout.UNDEFINED_PRICE,
  missing_size: layout.MISSING_SIZE,
  missing_side: layout.MISSING_SIDE,
  unknown_action: layout.UNKNOWN_ACTION,
  snapshot_without_clear: layout.SNAPSHOT_WITHOUT_CLEAR,
  maybe_bad_book: layout.MAYBE_BAD_BOOK,
  crossed_book: layout.CROSSED_BOOK,
  stale_order: layout.STALE_ORDER,
  stale_order_restored: layout.STALE_ORDER_RESTORED,
  late_add: layout.LATE_ADD,
};

/** One publisher's book for one instrument. Its rules are in `engine/replay/kernel/book/`. */
export class OrderBook {
  readonly bids: BookSide;
  readonly asks: BookSide;
  /** The best levels: see `layout.ts`. */
  readonly mirror: Float64Array;
  /** What the kernel knows it by. */
  readonly address: number;
  readonly #kernel: Exports;
  readonly #record: Int32Array;

  /** A `strict` book repairs nothing. */
  constructor({ exports, memory }: Kernel, sizeScale: number = 1, strict: boolean = false) {
    this.#kernel = exports;
    this.address = exports.createBook(sizeScale, strict);
    this.bids = new BookSide(exports, this.address, BID);
    this.asks = new BookSide(exports, this.address, ASK);
    this.mirror = new Float64Array(memory.buffer, exports.mirrorOf(this.address), layout.MIRROR_LENGTH);
    this.#record = new Int32Array(memory.buffer, layout.SCRATCH_RECORD, RECORD_WORDS);
  }

  /** As the data has it: those that a repair has dropped count too. */
  get restingOrders(): number {
    return this.#kernel.restingOrders(this.address);
  }

  /** How often the book has been emptied, by a clear or by a snapshot that lacks one. */
  get clears(): number {
    return this.#kernel.clears(this.address);
  }

  /** Both sides have a quote, and the bid is below the ask. */
  get valid(): boolean {
    return this.mirror[layout.BID_CELLS] < this.mirror[layout.ASK_CELLS];
  }

  /** The venue has paused trading. */
  get halted(): boolean {
    return this.#kernel.isHalted(this.address) !== 0;
  }

  /** The data has shown levels, and never an order. */
  get levelOnly(): boolean {
    return this.#kernel.isLevelOnly(this.address) !== 0;
  }

  anomalies(): Anomalies {
    const counts = Object.entries(ANOMALIES).map(
      ([name, kind]) => [name, this.#kernel.anomalyCount(this.address, kind)] as const,
    );
    return Object.fromEntries(counts.filter(([, count]) => count > 0));
  }

  /** Fills in order-level fields of a replay's current event, by their `KNOWS_` bits. */
  lookUpEvent(fields: number): void {
    this.#kernel.lookUp(this.address, fields);
  }

  /** `at` is the record's word offset. Orders remember `time`, on whatever clock the caller keeps. */
  apply(chunk: RecordChunk, at: number, time: number): void {
    for (let word = 0; word < RECORD_WORDS; word++) this.#record[word] = chunk[at + word];
    this.#kernel.apply(this.address, time);
  }
}
