import { LEVEL_SIZE_DECIMALS, LevelWriter } from "../../records/level-writer.js";
import { ASK, BID, NO_SIDE } from "../../records/record.js";
import { type RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import { carry } from "../../records/record-source.js";
import { ShownLevels } from "../../records/shown-levels.js";
import { writeStatus } from "../../records/trading-status.js";
import type { Batch } from "../../table/batch.js";
import type { RowConverter } from "../../table/row-reader.js";
import { CellError } from "../../table/table.js";
import type { MappedRows } from "./mapped-rows.js";
import { SnapshotRun } from "./snapshot-run.js";
import type { MappedAction } from "./vocabulary.js";

export const MAX_ORDER_COUNT = 0x7fffffff;

/** One book's snapshot rows, which are gathered and then written as one event. */
class Snapshot {
  readonly run: SnapshotRun = new SnapshotRun();
  readonly bids: ShownLevels = new ShownLevels(BID);
  readonly asks: ShownLevels = new ShownLevels(ASK);
  /** The time and instrument of its latest row. */
  readonly stamp: RecordDraft = new RecordDraft();
  gathering: boolean = false;
}

/** A table with a row per level update. A book's rows of one time are one event. */
export class LevelRows implements RowConverter {
  readonly builder: RecordBuilder;
  readonly endsEventsLate: boolean = true;
  readonly #rows: MappedRows;
  readonly #at: Record<"action" | "side" | "price" | "size" | "count", number>;
  readonly #levels: LevelWriter;
  readonly #next: RecordDraft = new RecordDraft();
  /** By instrument id. */
  readonly #snapshots: Map<number, Snapshot>;

  constructor(rows: MappedRows) {
    const { columns, reading } = rows;
    const [side, price, size] = (["side", "price", "size"] as const).map((role) => columns.required(role));
    this.#rows = rows;
    this.#at = { side, price, size, action: columns.optional("action"), count: columns.named("count") };
    this.#levels = new LevelWriter(reading);
    this.builder = this.#levels.builder;
    this.#snapshots = carry(reading, "mapped snapshots", () => new Map<number, Snapshot>());
  }

  prepare(batch: Batch): void {
    this.#rows.study(batch, [this.#at.price, this.#at.size]);
  }

  convert(): void {
    const rows = this.#rows;
    const levels = this.#levels;
    const { draft } = levels;
    const next = this.#next;
    const action = this.#readAction();
    if (action === "ignore") return void rows.skip();
    rows.stamp(next);
    if (next.instrument !== draft.instrument || !next.tsRecv.equals(draft.tsRecv)) this.builder.endEvent();
    let snapshot = this.#snapshots.get(next.instrument);
    if (!snapshot) this.#snapshots.set(next.instrument, (snapshot = new Snapshot()));
    if (action === "snapshot") return this.#gather(snapshot);
    this.#writeSnapshot(snapshot);
    // Trades between two snapshots leave the book as the first showed it.
    if (action !== "trade" && snapshot.run.count > 0) snapshot.run.end();

    draft.stampAs(next);
    if (action === "clear") return levels.clear();
    if (action === "halt" || action === "resume")
      return writeStatus(rows.reading, this.builder, draft, action);
    const { side, size, count } = this.#readLevel(action, draft);
    if (action !== "trade") levels.update(side, size, count);
    else if (!rows.dropsTrade(draft)) levels.trade(rows.aggressor(side), size);
  }

  finish(): void {
    this.builder.endEvent();
    for (const snapshot of this.#snapshots.values()) this.#writeSnapshot(snapshot);
    this.#rows.finish();
  }

  #readAction(): MappedAction {
    const { row, words } = this.#rows;
    const action = this.#at.action < 0 ? "modify" : words.action(row.text(this.#at.action));
    if (action !== "cancel" && action !== "execute" && action !== "fill") return action;
    throw new CellError(
      "is an order's action, and each row of levels gives a level's whole size. List it in `columns.actions` under modify, delete, trade or ignore",
    );
  }

  /** Also puts the price and the size in the draft. */
  #readLevel(action: MappedAction, draft: RecordDraft): { side: number; size: number; count: number } {
    const at = this.#at;
    const { row, words } = this.#rows;
    const side = words.side(row.text(at.side));
    if (side === NO_SIDE && action !== "trade")
      throw new CellError("gives the level no side. Mend or remove the line");
    row.price(at.price, draft.price);
    draft.size = action === "delete" ? 0 : row.size(at.size, LEVEL_SIZE_DECIMALS);
    return { side, size: draft.size, count: at.count < 0 ? 0 : row.integer(at.count, 0, MAX_ORDER_COUNT, 0) };
  }

  #gather(snapshot: Snapshot): void {
    const next = this.#next;
    const { run } = snapshot;
    const { side, size, count } = this.#readLevel("snapshot", next);
    const key = `${side} ${next.price.low} ${next.price.high}`;
    if (run.begins(next.tsRecv, key) || !snapshot.gathering) {
      this.#writeSnapshot(snapshot);
      run.begin();
    } else if (run.lists(key))
      throw new CellError("gives a level that this snapshot has already listed. Remove the line");
    run.list(key);
    snapshot.gathering = true;
    snapshot.stamp.stampAs(next);
    (side === BID ? snapshot.bids : snapshot.asks).push(next.price, size, count);
    this.#rows.skip();
  }

  /** The first of a run replaces the book. Later ones change it, so features carry on. */
  #writeSnapshot(snapshot: Snapshot): void {
    if (!snapshot.gathering) return;
    const levels = this.#levels;
    snapshot.gathering = false;
    this.builder.endEvent();
    levels.draft.stampAs(snapshot.stamp);
    if (snapshot.run.count === 1) levels.clear();
    levels.bids.takeFrom(snapshot.bids);
    levels.asks.takeFrom(snapshot.asks);
    // How deep a snapshot may go is unknown, so any side may have been cut off.
    levels.show(1);
    this.builder.endEvent();
    this.builder.endGroup();
    this.#rows.reading.otherRecords--;
  }
}
