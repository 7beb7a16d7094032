import { describe, expect, it } from "vitest";
import type { History, PastTrial } from "../../../agent/proposers/history.js";
import { Recipe } from "../../../agent/search/recipe.js";
import { createSearchProposer } from "../../../agent/search/search-proposer.js";
import { Random } from "../../../engine/random.js";

const recipeOf = (family: string, choices: Record<string, string>) =>
  Recipe.fromMemo({ version: 1, family, choices })!;
const idOf = (source: string) => /id: "(\w+)"/.exec(source)![1];

function propose(history: Partial<History>, seed = 1, horizonS = 10) {
  const whole = { trials: [], registry: [], objections: [], ...history };
  return createSearchProposer({ horizonS }).propose(
    { move: { kind: "new" }, seed },
    whole,
    new AbortController().signal,
  );
}

/** Stands in for a market: a recipe scores by its likeness to the hidden ones, plus noise. */
async function search(hidden: Recipe[], count: number) {
  const noise = new Random("noise");
  const trials: PastTrial[] = [];
  for (let id = 1; id <= count; id++) {
    const { source, memo, lineage } = await propose({ trials }, id);
    const recipe = Recipe.fromMemo(memo)!;
    const t = hidden.reduce((sum, signal) => sum - 9 * recipe.likeness(signal), noise.normal());
    trials.push({
      ...lineage!,
      id,
      source,
      memo,
      feature: { id: idOf(source), hypothesis: "", params: {} },
      outcome: "weak",
      reason: "",
      findings: [],
      train: { score: Math.abs(t), correlation: t / 50, partialCorrelation: t / 50, coverage: 1 },
    });
  }
  return trials;
}

const closest = (trials: PastTrial[], signal: Recipe) =>
  Math.max(...trials.map(({ memo }) => Math.abs(Recipe.fromMemo(memo)!.likeness(signal))));

describe("the search proposer", () => {
  it("closes in on one signal after another, and repeats no recipe or id", async () => {
    const hidden = [
      recipeOf("flow", { action: "cancel", age: "over_10", size: "large" }),
      recipeOf("shape", { measure: "count", levels: "from_2_to_4" }),
    ];
    const trials = await search(hidden, 60);
    for (const signal of hidden) expect(closest(trials, signal)).toBeGreaterThan(0.85);
    expect(new Set(trials.map(({ memo }) => JSON.stringify(memo))).size).toBe(60);
    expect(new Set(trials.map(({ feature }) => feature!.id)).size).toBe(60);

    const refinements = trials.filter(({ move }) => move === "refine");
    expect(refinements.length).toBeGreaterThan(0);
    for (const { id, parents } of refinements) expect(parents[0]).toBeLessThan(id);
  });

  it("spreads its trials widely while nothing scores", async () => {
    const choices = (await search([], 25)).map(({ memo }) => Recipe.fromMemo(memo)!.toMemo().choices);
    expect(
      new Set(choices.map(({ action, measure, path }) => action ?? measure ?? path)).size,
    ).toBeGreaterThan(8);
  });

  it("continues from a history that has been through JSON exactly as if it had never stopped", async () => {
    const trials = await search([recipeOf("flow", { action: "add", level: "from_3" })], 12);
    const stored = JSON.parse(JSON.stringify(trials.slice(0, 11))) as PastTrial[];
    expect((await propose({ trials: stored }, 12)).source).toBe(trials[11].source);
  });

  it("passes over the trials of other proposers and of other grammars", async () => {
    const [trial] = await search([], 1);
    const memos = [
      undefined,
      "text",
      { version: 2 },
      { version: 1, family: "flow", choices: { action: "?" } },
    ];
    const trials = memos.map((memo) => ({ ...trial, feature: undefined, memo }));
    expect((await propose({ trials })).source).toBe((await propose({})).source);
  });

  it("never takes an id that the registry holds", async () => {
    const id = idOf((await propose({})).source);
    const registry = [{ id, hypothesis: "", params: {}, uses: {}, source: "" }];
    expect(idOf((await propose({ registry })).source)).toBe(`${id}_2`);
  });

  it("scales its half-lives with the horizon", async () => {
    const halfLives = async (horizonS: number) => {
      const candidates = await Promise.all([1, 2, 3, 4, 5].map((seed) => propose({}, seed, horizonS)));
      return candidates
        .flatMap(({ source }) => /\bhalf_life_s: ([\d.]+)/.exec(source)?.[1] ?? [])
        .map(Number);
    };
    const short = await halfLives(10);
    expect(short.length).toBeGreaterThan(0);
    expect(await halfLives(1000)).toEqual(short.map((seconds) => 100 * seconds));
  });
});
