import type { TrainScore } from "../../analysis/evidence/evidence.js";
import type { Square } from "../../analysis/statistics/products.js";

/** Two candidates are relatives from this correlation between what they add to the baseline. */
export const KINSHIP = 0.5;
/** A later relative is better only if its merit is this many times higher. A smaller gain is as likely noise. */
const IMPROVEMENT = 1.05;

export interface Family {
  /** Indexes into the merits. */
  readonly best: number;
  readonly members: readonly number[];
}

/**
 * The partial IC's size, less one standard error. The t-statistic alone would not do: it
 * levels off on a strong signal, and then favours the noisiest time scale.
 */
export function meritOf({ score, partial_correlation }: TrainScore): number {
  return partial_correlation && score > 1 ? Math.abs(partial_correlation.value) * (1 - 1 / score) : 0;
}

export const improvesOn = (merit: number, earlier: number): boolean => merit > IMPROVEMENT * earlier;

/** Groups candidates, given oldest first, around the strongest of them. The strongest family comes first. */
export function familiesOf(merits: readonly number[], kinship: Square): Family[] {
  const families: Family[] = [];
  for (let left = merits.map((_, i) => i); left.length > 0;) {
    const top = left.reduce((a, b) => (merits[b] > merits[a] ? b : a));
    const members = left.filter((i) => i === top || Math.abs(kinship[top][i]) >= KINSHIP);
    families.push({ best: members.find((i) => !improvesOn(merits[top], merits[i])) ?? top, members });
    left = left.filter((i) => !members.includes(i));
  }
  return families;
}
