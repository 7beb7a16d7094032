import { InputError } from "../../../errors.js";
import { Int64 } from "../../records/int64.js";
import { LEVEL_SIZE_DECIMALS, LevelWriter } from "../../records/level-writer.js";
import type { RecordBuilder } from "../../records/record-builder.js";
import { carry } from "../../records/record-source.js";
import type { ShownLevels } from "../../records/shown-levels.js";
import type { Batch } from "../../table/batch.js";
import type { RowConverter } from "../../table/row-reader.js";
import { CellError } from "../../table/table.js";
import { MAX_ORDER_COUNT } from "./levels.js";
import { isList, listedLevels, listedNumbers, type Range } from "./list-cells.js";
import type { MappedRows } from "./mapped-rows.js";

/** Where one side is: in one column of pairs, or in the columns of each field, which may be one of lists. */
type SideColumns = { readonly pairs: number } | Record<"prices" | "sizes" | "counts", readonly number[]>;

function findSide({ columns, mapping, reading }: MappedRows, side: "bid" | "ask"): SideColumns {
  const prices = mapping[`${side}s`] === undefined ? columns.levels(`${side}_price`) : [];
  if (prices.length === 0) {
    const pairs = columns.levels(`${side}s`).at(0);
    if (pairs === undefined) throw columns.missing(`${side}_price`);
    return { pairs };
  }
  const sizes = columns.levels(`${side}_size`);
  const counts = columns.levels(`${side}_count`);
  if (sizes.length === 0) throw columns.missing(`${side}_size`);
  if (sizes.length === prices.length && [0, prices.length].includes(counts.length))
    return { prices, sizes, counts };
  const [field, { length }] = sizes.length === prices.length ? ["count", counts] : ["size", sizes];
  throw new InputError(
    `${reading.name} has ${prices.length} columns for \`columns.${side}_price\` but ${length} for \`columns.${side}_${field}\`. Name one of each for every level.`,
  );
}

/** A table with a row per snapshot of the best levels. */
export class SnapshotRows implements RowConverter {
  readonly builder: RecordBuilder;
  readonly #rows: MappedRows;
  readonly #sides: readonly SideColumns[];
  readonly #levels: LevelWriter;
  readonly #price: Int64 = new Int64();
  /** The most levels that a side has had room for. */
  readonly #view: { depth: number };

  constructor(rows: MappedRows) {
    this.#rows = rows;
    this.#sides = [findSide(rows, "bid"), findSide(rows, "ask")];
    this.#levels = new LevelWriter(rows.reading);
    this.builder = this.#levels.builder;
    this.#view = carry(rows.reading, "mapped depth", () => ({ depth: 1 }));
  }

  prepare(batch: Batch): void {
    const columns = this.#sides.flatMap((side) =>
      "pairs" in side ? [side.pairs] : [...side.prices, ...side.sizes],
    );
    const { style } = this.#rows.row;
    if (!style.mark && batch.cellsOf(columns).some(isList)) style.mark = ".";
    this.#rows.study(batch, columns);
  }

  convert(): void {
    const levels = this.#levels;
    this.#rows.stamp(levels.draft);
    this.#readSide(this.#sides[0], levels.bids);
    this.#readSide(this.#sides[1], levels.asks);
    levels.show(this.#view.depth);
    this.builder.endEvent();
  }

  finish(): void {
    this.#rows.finish();
  }

  #readSide(side: SideColumns, into: ShownLevels): void {
    const { row } = this.#rows;
    let depth = 0;
    if ("pairs" in side) {
      const listed = row.isMissing(side.pairs) ? [] : listedLevels(row.text(side.pairs));
      for (const level of listed) this.#readListed(into, [side.pairs, side.pairs, side.pairs], level);
      depth = listed.length;
    } else if (side.prices.length === 1 && isList(row.text(side.prices[0]))) {
      const columns = [...side.prices, ...side.sizes, ...side.counts];
      const lists = columns.map((column) => (row.isMissing(column) ? [] : listedNumbers(row.text(column))));
      depth = lists[0].length;
      if (lists.some(({ length }) => length !== depth))
        throw new CellError(
          "is in a row whose lists of prices and sizes differ in length. Mend or remove the line",
        );
      for (let level = 0; level < depth; level++)
        this.#readListed(
          into,
          columns,
          lists.map((list) => list[level]),
        );
    } else {
      for (const { prices, sizes, counts } = side; depth < prices.length; depth++) {
        const size = this.#readSize(sizes[depth], prices[depth]);
        if (size === 0) continue;
        row.price(prices[depth], this.#price);
        into.push(this.#price, size, row.integer(counts.at(depth) ?? -1, 0, MAX_ORDER_COUNT, 0));
      }
    }
    this.#view.depth = Math.max(this.#view.depth, depth);
  }

  /** 0 for an empty level, whose price may be anything. */
  #readSize(size: number, price: number): number {
    const { row } = this.#rows;
    if (!row.isMissing(size)) return row.size(size, LEVEL_SIZE_DECIMALS);
    if (!row.isMissing(price)) row.note("incomplete_level");
    return 0;
  }

  #readListed(
    into: ShownLevels,
    columns: readonly number[],
    [price, size, count]: readonly (Range | undefined)[],
  ): void {
    const { row } = this.#rows;
    const sized = !row.isMissing(row.part(columns[1], size));
    if (!sized && !row.isMissing(row.part(columns[0], price))) row.note("incomplete_level");
    const units = sized ? row.size(row.part(columns[1], size), LEVEL_SIZE_DECIMALS) : 0;
    if (units === 0) return;
    row.price(row.part(columns[0], price), this.#price);
    into.push(this.#price, units, row.integer(row.part(columns[2], count), 0, MAX_ORDER_COUNT, 0));
  }
}
