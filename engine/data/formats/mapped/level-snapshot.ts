import { Int64 } from "../../records/int64.js";
import type { LevelWriter } from "../../records/level-writer.js";
import { BID } from "../../records/record.js";
import type { RecordDraft } from "../../records/record-builder.js";
import { CellError } from "../../table/table.js";
import { SnapshotRun } from "./snapshot-run.js";

interface Level {
  readonly time: Int64;
  readonly side: number;
  readonly price: Int64;
  readonly size: number;
  readonly count: number;
}

function copyOf(value: Int64): Int64 {
  const copy = new Int64();
  copy.copy(value);
  return copy;
}

/** One book's snapshot rows, which are gathered and then written as one event. */
export class LevelSnapshot {
  readonly run: SnapshotRun = new SnapshotRun();
  readonly #instrument: number;
  readonly #levels: Level[] = [];

  constructor(instrument: number) {
    this.#instrument = instrument;
  }

  /** Takes a row. Says whether it wrote a snapshot that the row shows to be over. */
  gather(writer: LevelWriter, row: RecordDraft, count: number): boolean {
    const { run } = this;
    const { tsRecv, side, price, size } = row;
    const key = `${side} ${price.low} ${price.high}`;
    let wrote = false;
    if (run.begins(tsRecv, key) || this.#levels.length === 0 || this.#startsOver(row)) {
      wrote = this.write(writer, this.#levels.findLastIndex(({ time }) => !time.equals(tsRecv)) + 1);
      run.begin();
    }
    if (run.lists(key))
      throw new CellError("is in a row whose level this snapshot has already listed. Remove the line");
    run.list(key);
    this.#levels.push({ time: copyOf(tsRecv), side, price: copyOf(price), size, count });
    return wrote;
  }

  /** Writes the first rows, if there are any. The first snapshot of a run replaces the book, and later ones change it. */
  write(writer: LevelWriter, rows: number = this.#levels.length): boolean {
    if (rows === 0) return false;
    const { draft, builder } = writer;
    builder.endEvent();
    draft.instrument = this.#instrument;
    draft.tsRecv.copy(this.#levels[rows - 1].time);
    draft.tsEvent.copy(draft.tsRecv);
    if (this.run.count === 1) writer.clear();
    for (const { side, price, size, count } of this.#levels.splice(0, rows)) {
      (side === BID ? writer.bids : writer.asks).push(price, size, count);
    }
    // How deep a snapshot may go is unknown, so any side may have been cut off.
    writer.show(1);
    builder.endEvent();
    builder.endGroup();
    return true;
  }

  /** Levels are listed outwards, so a later row that turns back to the other side, and inwards, starts another snapshot. */
  #startsOver({ tsRecv, side, price }: RecordDraft): boolean {
    const latest = this.#levels[this.#levels.length - 1];
    if (side === latest.side || !tsRecv.isAfter(latest.time)) return false;
    const outermost = this.#levels.findLast((level) => level.side === side)?.price;
    return outermost !== undefined && price.isAfter(outermost) === (side === BID);
  }
}
