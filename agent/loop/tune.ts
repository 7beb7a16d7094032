import type { Params } from "../../engine/replay/runtime/feature-module.js";

/** A wide look first, then a close one around the best. Each round is one replay. */
const ROUNDS = [
  [1 / 4, 1 / 2, 2, 4],
  [2 / 3, 3 / 2],
];
const MAX_PARAMS = 4;
/** A smaller gain is as likely noise, and not worth changing the author's numbers for. */
const MIN_GAIN = 1.05;

const IS_A_TIME = /(_s|_ms|seconds|half_?life)$/i;

/** A whole number may count levels or events, so it stays whole unless its name says that it is a time. */
function scale(name: string, original: number, value: number, factor: number): number {
  const scaled = Number((value * factor).toPrecision(2));
  if (!Number.isInteger(original) || IS_A_TIME.test(name)) return scaled;
  return Math.sign(value) * Math.max(1, Math.round(Math.abs(scaled)));
}

/**
 * Searches one parameter at a time for a higher score, and returns `start` itself if it finds none.
 * `scoreAll` scores several settings in one go.
 */
export async function tune(
  start: Params,
  startScore: number,
  scoreAll: (settings: readonly Params[]) => Promise<readonly number[]>,
): Promise<Params> {
  const names = Object.keys(start).slice(0, MAX_PARAMS);
  const tried = new Set([JSON.stringify(start)]);
  let best = { params: start, score: startScore };
  let together: Params[] = [];

  for (const factors of ROUNDS) {
    const centre = best;
    const neighbours = names.flatMap((name) =>
      factors.map((factor) => ({
        ...centre.params,
        [name]: scale(name, start[name], centre.params[name], factor),
      })),
    );
    const settings = [...together, ...neighbours].filter((params) => {
      const key = JSON.stringify(params);
      return !tried.has(key) && tried.add(key);
    });
    if (settings.length === 0) break;

    const scores = await scoreAll(settings);
    const gains = settings
      .map((params, index) => ({ params, score: scores[index] }))
      .filter(({ score }) => score > centre.score * MIN_GAIN)
      .sort((a, b) => a.score - b.score);
    if (gains.length === 0) break;
    best = gains[gains.length - 1];
    // Changes that helped one at a time may help more at once.
    const changes = gains.flatMap(({ params }) =>
      Object.entries(params).filter(([name, value]) => value !== centre.params[name]),
    );
    together = [{ ...centre.params, ...Object.fromEntries(changes) }];
  }
  return best.params;
}
