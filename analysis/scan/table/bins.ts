const MANTISSAS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
const DECADES = Array.from({ length: 17 }, (_, i) => i - 6);

/**
 * Each bin's lowest value. Every attribute shares these round edges, so histograms of any files merge
 * with no look at the data first. Bin 0 is for NaN, and bin 1 for all below a millionth.
 */
export const EDGES: readonly number[] = [
  NaN,
  -Infinity,
  ...DECADES.flatMap((power) => MANTISSAS.map((mantissa) => Number(`${mantissa}e${power}`))),
];
export const BINS = EDGES.length;

const edges = Float64Array.from(EDGES);

export function binOf(value: number): number {
  if (Number.isNaN(value)) return 0;
  let low = 1;
  let high = BINS;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (edges[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** The round number nearest to a positive one. */
export function rounded(value: number): number {
  return EDGES[Math.max(2, binOf(value * 1.12))];
}
