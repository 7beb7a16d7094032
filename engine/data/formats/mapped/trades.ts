import { LEVEL_SIZE_DECIMALS, LevelWriter } from "../../records/level-writer.js";
import type { RecordBuilder } from "../../records/record-builder.js";
import type { Batch } from "../../table/batch.js";
import type { RowConverter } from "../../table/row-reader.js";
import { CellError } from "../../table/table.js";
import type { MappedRows } from "./mapped-rows.js";

/** A table with a row per trade. */
export class TradeRows implements RowConverter {
  readonly builder: RecordBuilder;
  readonly #rows: MappedRows;
  readonly #at: Record<"side" | "price" | "size", number>;
  readonly #writer: LevelWriter;

  constructor(rows: MappedRows) {
    const { columns } = rows;
    this.#rows = rows;
    this.#at = {
      side: columns.optional("side"),
      price: columns.required("price"),
      size: columns.required("size"),
    };
    this.#writer = new LevelWriter(rows.reading);
    this.builder = this.#writer.builder;
  }

  prepare(batch: Batch): void {
    this.#rows.study(batch, [this.#at.price, this.#at.size]);
  }

  convert(): void {
    const at = this.#at;
    const rows = this.#rows;
    const { row } = rows;
    const { draft } = this.#writer;
    rows.stamp(draft);
    const side = rows.aggressor(rows.words.side(row.text(at.side)));
    if (row.isMissing(at.price)) throw new CellError("gives the trade no price. Mend or remove the line");
    row.price(at.price, draft.price);
    draft.size = row.size(at.size, LEVEL_SIZE_DECIMALS);
    if (rows.dropsTrade(draft)) return;
    this.#writer.trade(side, draft.size);
    this.builder.endEvent();
  }

  finish(): void {
    this.#rows.finish();
  }
}
