import { distance } from "fastest-levenshtein";

/** The share of a word's letters that may differ. Beyond it, a suggestion misleads. */
const MAX_COST = 0.4;

/** The known word that is the likeliest to have been meant, if any is near. */
export function nearestWord(word: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, "");
  const letters = (text: string): string => text.split("").sort().join("");
  const cost = (candidate: string): number => {
    const [typed, meant] = [plain(word).slice(0, 100), plain(candidate)];
    const isPart =
      Math.min(typed.length, meant.length) >= 3 && (meant.includes(typed) || typed.includes(meant));
    // Two letters swapped are one slip, not two.
    const isShuffled = letters(typed) === letters(meant);
    return distance(typed, meant) / Math.max(typed.length, meant.length) / (isPart || isShuffled ? 2 : 1);
  };
  return known
    .filter((candidate) => cost(candidate) <= MAX_COST)
    .sort((a, b) => cost(a) - cost(b))
    .at(0);
}
