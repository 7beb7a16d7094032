import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";

type Columns = readonly FeatureColumn[];

/** Measures each feature once. Those not seen before share one sweep, and a sweep that fails is forgotten. */
export class ColumnMemo<Value> {
  readonly #sweep: (columns: Columns) => Promise<Value[]>;
  readonly #known = new Map<string, Promise<Value>>();

  constructor(sweep: (columns: Columns) => Promise<Value[]>) {
    this.#sweep = sweep;
  }

  of(columns: Columns): Promise<Value[]> {
    const unseen = columns.filter(({ feature }) => !this.#known.has(feature.key));
    let sweep: Promise<Value[]> | undefined;
    return Promise.all(
      columns.map((column) => {
        const { key } = column.feature;
        const known = this.#known.get(key);
        if (known) return known;
        const value = (sweep ??= this.#sweep(unseen)).then((all) => all[unseen.indexOf(column)]);
        this.#known.set(key, value);
        value.catch(() => this.#known.delete(key));
        return value;
      }),
    );
  }
}
