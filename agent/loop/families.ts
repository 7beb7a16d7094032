import type { Square } from "../../analysis/statistics/products.js";

/** Two candidates are relatives from this correlation between what they add to the baseline. */
export const KINSHIP = 0.5;
/** A later relative is better only if its |t| is this many times higher. A smaller gain is as likely noise. */
const IMPROVEMENT = 1.05;

export interface Family {
  /** Indexes into the scores. */
  readonly best: number;
  readonly members: readonly number[];
}

export const improvesOn = (score: number, earlier: number): boolean => score > IMPROVEMENT * earlier;

/** Groups candidates, given oldest first, around the strongest of them. The strongest family comes first. */
export function familiesOf(scores: readonly number[], kinship: Square): Family[] {
  const families: Family[] = [];
  for (let left = scores.map((_, i) => i); left.length > 0;) {
    const top = left.reduce((a, b) => (scores[b] > scores[a] ? b : a));
    const members = left.filter((i) => i === top || Math.abs(kinship[top][i]) >= KINSHIP);
    families.push({ best: members.find((i) => !improvesOn(scores[top], scores[i])) ?? top, members });
    left = left.filter((i) => !members.includes(i));
  }
  return families;
}
