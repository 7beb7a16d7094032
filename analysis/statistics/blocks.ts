/** A block is at least this many horizons long, so that few returns straddle two blocks. */
export const HORIZONS_PER_BLOCK = 4;
const MAX_BLOCKS = 128;

/**
 * A statistic for each block of time that has rows. Blocks start on multiples of their length, which
 * doubles whenever there would be too many: memory is bounded, and more data buys longer blocks.
 */
export interface Blocks<Cell> {
  readonly lengthS: number;
  readonly most: number;
  /** In time order. A block starts `index × lengthS` seconds after the epoch. */
  readonly cells: readonly (readonly [index: number, cell: Cell])[];
}

export function noBlocks<Cell>(horizonS: number, most: number = MAX_BLOCKS): Blocks<Cell> {
  return { lengthS: HORIZONS_PER_BLOCK * horizonS, most, cells: [] };
}

/** The first row at or after `from` whose time passes `isLater`. */
export function firstRow(times: Float64Array, isLater: (time: number) => boolean, from: number = 0): number {
  let low = from;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isLater(times[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Each block's range of rows, given their times in order. Blocks are no shorter than `like`'s. */
export function cutBlocks(seconds: Float64Array, like: Blocks<unknown>): Blocks<readonly [number, number]> {
  for (let lengthS = like.lengthS; ; lengthS *= 2) {
    const cells: [number, [number, number]][] = [];
    for (let from = 0; from < seconds.length && cells.length <= like.most;) {
      const index = Math.floor(seconds[from] / lengthS);
      const to = firstRow(seconds, (time) => Math.floor(time / lengthS) > index, from + 1);
      cells.push([index, [from, to]]);
      from = to;
    }
    if (cells.length <= like.most) return { lengthS, most: like.most, cells };
  }
}

export function mapBlocks<From, To>(blocks: Blocks<From>, map: (cell: From) => To): Blocks<To> {
  return { ...blocks, cells: blocks.cells.map(([index, cell]) => [index, map(cell)]) };
}

export function cellsOf<Cell>(blocks: Blocks<Cell>): Cell[] {
  return blocks.cells.map(([, cell]) => cell);
}

export function mergeBlocks<Cell>(
  a: Blocks<Cell>,
  b: Blocks<Cell>,
  merge: (earlier: Cell, later: Cell) => Cell,
): Blocks<Cell> {
  for (let lengthS = Math.max(a.lengthS, b.lengthS); ; lengthS *= 2) {
    const merged = new Map<number, Cell>();
    for (const blocks of [a, b]) {
      for (const [index, cell] of blocks.cells) {
        const key = Math.floor(index / (lengthS / blocks.lengthS));
        const earlier = merged.get(key);
        merged.set(key, earlier === undefined ? cell : merge(earlier, cell));
      }
    }
    if (merged.size <= a.most) {
      return { lengthS, most: a.most, cells: [...merged].sort(([left], [right]) => left - right) };
    }
  }
}
