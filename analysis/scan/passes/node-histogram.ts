import { ATTRIBUTE_NAMES } from "../grammar/attributes.js";
import { BINS, EDGES } from "../table/bins.js";
import { type Channel, type Node, recordCount, recordLength } from "./screen-sums.js";

/**
 * One block's terms, bucketed by each attribute. Closing the block folds them into the node's sums.
 *
 *   cells:   the whole selection | attribute 0: NaN, below edge 0, from edge 0, … | attribute 1: …
 */
export class NodeHistogram {
  readonly sums: Float64Array;
  readonly #node: Node;
  /** A weight, and a term for each channel. */
  readonly #width: number;
  readonly #cells: Float64Array;
  readonly #columns: Int32Array;
  /** For each of the node's attributes and each bin, where its cell starts. */
  readonly #cellOf: Int32Array;
  readonly #low: Float64Array;
  readonly #high: Float64Array;

  constructor(node: Node, channels: readonly Channel[]) {
    const width = (this.#width = 1 + channels.length);
    this.#node = node;
    this.sums = new Float64Array(recordCount(node) * recordLength(channels));
    this.#columns = Int32Array.from(node.cuts, ({ attribute }) => ATTRIBUTE_NAMES.indexOf(attribute));
    this.#cellOf = new Int32Array(node.cuts.length * BINS);
    let first = 1;
    node.cuts.forEach(({ edges }, i) => {
      EDGES.forEach((lowest, bin) => {
        const bucket = bin === 0 ? 0 : 1 + edges.filter((edge) => edge <= lowest).length;
        this.#cellOf[i * BINS + bin] = (first + bucket) * width;
      });
      first += edges.length + 2;
    });
    this.#cells = new Float64Array(first * width);
    this.#low = new Float64Array(width);
    this.#high = new Float64Array(width);
  }

  /** The event's bins start at `at`. */
  add(bins: Uint8Array, at: number, terms: Float64Array): void {
    const cells = this.#cells;
    const columns = this.#columns;
    const cellOf = this.#cellOf;
    const width = this.#width;
    for (let c = 0; c < width; c++) cells[c] += terms[c];
    for (let i = 0; i < columns.length; i++) {
      const cell = cellOf[i * BINS + bins[at + columns[i]]];
      for (let c = 0; c < width; c++) cells[cell + c] += terms[c];
    }
  }

  closeBlock(): void {
    const cells = this.#cells;
    const width = this.#width;
    const [low, high] = [this.#low, this.#high];
    let record = this.#fold(0, cells);
    let unknown = width;
    for (const { edges } of this.#node.cuts) {
      low.fill(0);
      for (let edge = 0; edge < edges.length; edge++) {
        for (let c = 0; c < width; c++) {
          low[c] += cells[unknown + (1 + edge) * width + c];
          high[c] = cells[c] - cells[unknown + c] - low[c];
        }
        record = this.#fold(this.#fold(record, low), high);
      }
      unknown += (edges.length + 2) * width;
    }
    cells.fill(0);
  }

  /** Returns where the next record starts. */
  #fold(record: number, terms: Float64Array): number {
    const { sums } = this;
    let at = record;
    sums[at++] += terms[0];
    for (let c = 1; c < this.#width; c++) {
      sums[at++] += terms[c];
      sums[at++] += terms[c] * terms[c];
      sums[at++] += terms[c] * this.#cells[c];
    }
    return at;
  }
}
