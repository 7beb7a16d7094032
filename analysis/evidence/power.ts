import normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";

const POWER = 0.8;
/** `min_train_t` is the bar for this many candidates. */
const USUAL_SEARCH = 50;
/** A candidate that has paid for its own search needs this share of `min_train_t`, however many came before it. */
export const PRICED_SHARE = 2 / 3;

/** The smallest partial IC that passes a test at `alpha` four times in five. Null if none can. */
export function confirmableIc(seconds: number, horizonS: number, alpha: number): number | null {
  const z = normalQuantile(1 - alpha, 0, 1) + normalQuantile(POWER, 0, 1);
  // Overlapping returns tell a little more than separate ones, and clustered volatility takes about as much away.
  const ic = z * Math.sqrt(horizonS / seconds);
  return ic < 1 ? ic : null;
}

/** The |t| that the `searched`th candidate needs on train. It rises so that luck clears it ever more rarely. */
export function trainBar(minT: number, searched: number): number {
  if (searched <= USUAL_SEARCH || minT === 0) return minT;
  const tail = (normalCdf(-minT, 0, 1) * USUAL_SEARCH) / searched;
  return tail > 0 ? -normalQuantile(tail, 0, 1) : minT;
}
