import { ATTRIBUTE_NAMES } from "../grammar/attributes.js";
import { BINS, EDGES } from "../table/bins.js";
import { CHANNELS, type Node, RECORD_LENGTH, recordCount } from "./screen-sums.js";

/** A weight, and a term for each channel. */
const WIDTH = 1 + CHANNELS;

/**
 * One block's terms, bucketed by each attribute. Closing the block folds them into the node's sums.
 *
 *   cells:   the whole selection | attribute 0: NaN, below edge 0, from edge 0, … | attribute 1: …
 */
export class NodeHistogram {
  readonly sums: Float64Array;
  readonly #node: Node;
  readonly #cells: Float64Array;
  readonly #columns: Int32Array;
  /** For each of the node's attributes and each bin, where its cell starts. */
  readonly #cellOf: Int32Array;
  readonly #low: Float64Array;
  readonly #high: Float64Array;

  constructor(node: Node) {
    this.#node = node;
    this.sums = new Float64Array(recordCount(node) * RECORD_LENGTH);
    this.#columns = Int32Array.from(node.cuts, ({ attribute }) => ATTRIBUTE_NAMES.indexOf(attribute));
    this.#cellOf = new Int32Array(node.cuts.length * BINS);
    let first = 1;
    node.cuts.forEach(({ edges }, i) => {
      EDGES.forEach((lowest, bin) => {
        const bucket = bin === 0 ? 0 : 1 + edges.filter((edge) => edge <= lowest).length;
        this.#cellOf[i * BINS + bin] = (first + bucket) * WIDTH;
      });
      first += edges.length + 2;
    });
    this.#cells = new Float64Array(first * WIDTH);
    this.#low = new Float64Array(WIDTH);
    this.#high = new Float64Array(WIDTH);
  }

  /** The event's bins start at `at`. */
  add(bins: Uint8Array, at: number, terms: Float64Array): void {
    const cells = this.#cells;
    const columns = this.#columns;
    const cellOf = this.#cellOf;
    for (let c = 0; c < WIDTH; c++) cells[c] += terms[c];
    // Written out, since this is where the screen spends its time and the compiler unrolls no loop.
    const weight = terms[0],
      a = terms[1],
      b = terms[2],
      c = terms[3],
      d = terms[4],
      e = terms[5],
      f = terms[6],
      g = terms[7];
    for (let i = 0; i < columns.length; i++) {
      const cell = cellOf[i * BINS + bins[at + columns[i]]];
      cells[cell] += weight;
      cells[cell + 1] += a;
      cells[cell + 2] += b;
      cells[cell + 3] += c;
      cells[cell + 4] += d;
      cells[cell + 5] += e;
      cells[cell + 6] += f;
      cells[cell + 7] += g;
    }
  }

  closeBlock(): void {
    const cells = this.#cells;
    const [low, high] = [this.#low, this.#high];
    let record = this.#fold(0, cells);
    let unknown = WIDTH;
    for (const { edges } of this.#node.cuts) {
      low.fill(0);
      for (let edge = 0; edge < edges.length; edge++) {
        for (let c = 0; c < WIDTH; c++) {
          low[c] += cells[unknown + (1 + edge) * WIDTH + c];
          high[c] = cells[c] - cells[unknown + c] - low[c];
        }
        record = this.#fold(this.#fold(record, low), high);
      }
      unknown += (edges.length + 2) * WIDTH;
    }
    cells.fill(0);
  }

  /** Returns where the next record starts. */
  #fold(record: number, terms: Float64Array): number {
    const { sums } = this;
    let at = record;
    sums[at++] += terms[0];
    for (let c = 1; c < WIDTH; c++) {
      sums[at++] += terms[c];
      sums[at++] += terms[c] * terms[c];
      sums[at++] += terms[c] * this.#cells[c];
    }
    return at;
  }
}
