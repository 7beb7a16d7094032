import { LEVEL_SIZE_DECIMALS, LevelWriter } from "../../records/level-writer.js";
import { NO_SIDE } from "../../records/record.js";
import { type RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import { carry } from "../../records/record-source.js";
import { writeStatus } from "../../records/trading-status.js";
import type { Batch } from "../../table/batch.js";
import type { RowConverter } from "../../table/row-reader.js";
import { CellError } from "../../table/table.js";
import { LevelSnapshot } from "./level-snapshot.js";
import type { MappedRows } from "./mapped-rows.js";
import type { MappedAction } from "./vocabulary.js";

export const MAX_ORDER_COUNT = 0x7fffffff;

/** A table with a row per level update. A book's rows of one time are one event. */
export class LevelRows implements RowConverter {
  readonly builder: RecordBuilder;
  readonly endsEventsLate: boolean = true;
  readonly #rows: MappedRows;
  readonly #at: Record<"action" | "side" | "price" | "size" | "count" | "isSnapshot", number>;
  readonly #levels: LevelWriter;
  readonly #next: RecordDraft = new RecordDraft();
  /** By instrument id. */
  readonly #snapshots: Map<number, LevelSnapshot>;

  constructor(rows: MappedRows) {
    const { columns, reading } = rows;
    const [side, price, size] = (["side", "price", "size"] as const).map((role) => columns.required(role));
    this.#rows = rows;
    const action = columns.optional("action");
    const isSnapshot = action < 0 ? columns.called("is_snapshot") : -1;
    this.#at = { side, price, size, action, isSnapshot, count: columns.named("count") };
    this.#levels = new LevelWriter(reading);
    this.builder = this.#levels.builder;
    this.#snapshots = carry(reading, "mapped snapshots", () => new Map<number, LevelSnapshot>());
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
    if (!snapshot) this.#snapshots.set(next.instrument, (snapshot = new LevelSnapshot(next.instrument)));
    if (action === "snapshot") {
      rows.skip();
      return this.#countWritten(snapshot.gather(levels, next, this.#readLevel(action, next)));
    }
    this.#countWritten(snapshot.write(levels));
    // Trades between two snapshots leave the book as the first showed it.
    if (action !== "trade" && snapshot.run.count > 0) snapshot.run.end();

    draft.stampAs(next);
    if (action === "clear") return levels.clear();
    if (action === "halt" || action === "resume")
      return writeStatus(rows.reading, this.builder, draft, action);
    const count = this.#readLevel(action, draft);
    const { side, size } = draft;
    if (action !== "trade") levels.update(side, size, count);
    else if (!rows.dropsTrade(draft)) levels.trade(rows.aggressor(side), size);
  }

  finish(): void {
    this.builder.endEvent();
    for (const snapshot of this.#snapshots.values()) this.#countWritten(snapshot.write(this.#levels));
    this.#rows.finish();
  }

  #readAction(): MappedAction {
    const { row, words } = this.#rows;
    if (this.#at.action < 0)
      return /^(t|true|y|yes|1)$/i.test(row.text(this.#at.isSnapshot)) ? "snapshot" : "modify";
    const action = words.action(row.text(this.#at.action));
    if (action !== "cancel" && action !== "execute" && action !== "fill") return action;
    throw new CellError(
      "is an order's action, and each row of levels gives a level's whole size. List it in `columns.actions` under modify, delete, trade or ignore",
    );
  }

  /** Puts the side, the price and the size in the draft, and gives the order count. */
  #readLevel(action: MappedAction, draft: RecordDraft): number {
    const at = this.#at;
    const { row, words } = this.#rows;
    draft.side = words.side(row.text(at.side));
    if (draft.side === NO_SIDE && action !== "trade")
      throw new CellError("gives the level no side. Mend or remove the line");
    row.price(at.price, draft.price);
    draft.size = action === "delete" ? 0 : row.size(at.size, LEVEL_SIZE_DECIMALS);
    return at.count < 0 ? 0 : row.integer(at.count, 0, MAX_ORDER_COUNT, 0);
  }

  /** A snapshot's rows give one group of records, so all but one of them count as giving none. */
  #countWritten(wrote: boolean): void {
    if (wrote) this.#rows.reading.otherRecords--;
  }
}
