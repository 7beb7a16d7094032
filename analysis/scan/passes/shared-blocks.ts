/**
 * Sums by block of time that a pool's members add to before any is squared, so that markets that move
 * together count once. Each of its columns has a place for every block that has rows.
 */
export class SharedBlocks {
  readonly #blockS: number;
  readonly #places = new Map<number, number>();
  #columns: Float64Array[];

  constructor(columns: number, blockS: number) {
    this.#blockS = blockS;
    this.#columns = Array.from({ length: columns }, () => new Float64Array(0));
  }

  get columns(): readonly Float64Array[] {
    return this.#columns;
  }

  /** The place of each row's block. Ask before taking `columns` to add to. */
  placesOf(seconds: Float64Array): Int32Array {
    const places = new Int32Array(seconds.length);
    for (let row = 0, block = NaN, place = 0; row < seconds.length; row++) {
      if (Math.floor(seconds[row] / this.#blockS) !== block) {
        block = Math.floor(seconds[row] / this.#blockS);
        place = this.#places.get(block) ?? this.#places.size;
        this.#places.set(block, place);
      }
      places[row] = place;
    }
    this.#columns = this.#columns.map((column) => {
      if (column.length >= this.#places.size) return column;
      const larger = new Float64Array(this.#places.size);
      larger.set(column);
      return larger;
    });
    return places;
  }

  /** Hands over the columns, and starts afresh. */
  take(): readonly Float64Array[] {
    const { columns } = this;
    this.#places.clear();
    this.#columns = columns.map(() => new Float64Array(0));
    return columns;
  }
}
