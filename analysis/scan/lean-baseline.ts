import { explained, solve } from "../statistics/least-squares.js";
import { type Products, selectProducts } from "../statistics/products.js";

/** A feature with this t² is needed whatever the others do. */
const NEEDED = 20;
/** So is the best of the rest, while together they lie this many deviations above chance. */
const REMARKABLE = 4;

/**
 * The regressors that a search must hold: the constant, all from `features` on, and those baseline features that
 * the return needs. To hold one that predicts nothing only hides the part of a signal that resembles it.
 * `products` has the constant first, then `features` of the baseline. `returns` is how many are independent.
 */
export function leanBaseline(products: Products, features: number, returns: number): number[] {
  const all = products.xy.map((_, i) => i);
  const fitOf = (columns: readonly number[]): number => {
    const some = selectProducts(products, columns);
    return explained(some, solve(some));
  };
  const whole = fitOf(all);
  const chiSquared = (gain: number): number => (returns * gain) / (products.yy - whole);

  const held = all.filter((i) => i === 0 || i > features);
  for (let rest = all.slice(1, 1 + features); rest.length > 0;) {
    const fit = fitOf(held);
    const gains = rest.map((i) => fitOf([...held, i]) - fit);
    const most = Math.max(...gains);
    const byChance = rest.length + REMARKABLE * Math.sqrt(2 * rest.length);
    if (!(chiSquared(most) >= NEEDED || chiSquared(whole - fit) >= byChance)) break;
    held.push(rest[gains.indexOf(most)]);
    rest = rest.filter((i) => !held.includes(i));
  }
  return held.sort((a, b) => a - b);
}
