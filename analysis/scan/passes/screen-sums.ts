import type { AttributeName } from "../grammar/attributes.js";
import type { Selection } from "../grammar/recipe.js";
import type { Context } from "../grammar/states.js";

/** One decayed markout: a time scale, perhaps met with a state of the market. */
export interface Channel {
  readonly halfLifeS: number;
  readonly context?: Context;
}

/** Three time scales and four regimes. With the weight they fill one cache line. */
export const CHANNELS = 7;

/** The edges at which an attribute may be cut, rising. */
export interface AttributeEdges {
  readonly attribute: AttributeName;
  readonly edges: readonly number[];
}

/** A selection, and every way to narrow it by one more condition. */
export interface Node extends Selection {
  readonly cuts: readonly AttributeEdges[];
}

/*
 * A node's sums are one record for the whole selection, then one for the low and one for the high end of
 * each edge of each attribute. With u the sum of weight × markout over one block, a record is
 *
 *   Σ |weight|,   then for each channel:   Σ u   Σ u²   Σ u · (u of the whole selection)
 */
export const RECORD_LENGTH = 1 + 3 * CHANNELS;

export function recordCount({ cuts }: Node): number {
  return cuts.reduce((count, { edges }) => count + 2 * edges.length, 1);
}
