import { describe, expect, it } from "vitest";
import type { Trial } from "../../../agent/ledger/trial.js";
import { chooseMove, chooseProposer } from "../../../agent/loop/moves.js";
import type { Proposer } from "../../../agent/proposers/proposer.js";
import { Random } from "../../../engine/random.js";

/** Twenty trials of each kind. */
function trialsOf(...kinds: Partial<Trial>[]) {
  const train = { score: 1, correlation: 0, partialCorrelation: 0, coverage: 1 };
  const plain = { move: "new", parents: [], outcome: "weak", status: "weak", tokens: 0, dollars: 0, train };
  return kinds
    .flatMap((kind) => Array<Partial<Trial>>(20).fill(kind))
    .map((kind, index) => ({ ...plain, id: index + 1, ...kind }) as Trial);
}

function shareOf(happens: (random: Random) => boolean) {
  const random = new Random(1);
  return Array.from({ length: 1000 }, () => happens(random)).filter(Boolean).length / 1000;
}

describe("among models", () => {
  const proposers = ["a", "b"].map((model) => ({ name: "llm", model }) as Proposer);
  const shareOfA = (trials: Trial[]) =>
    shareOf((random) => chooseProposer(proposers, trials, random).model === "a");

  it("the one that yields more is asked more, and the other is not forgotten", () => {
    const share = shareOfA(trialsOf({ model: "a", outcome: "passed" }, { model: "b" }));
    expect(share).toBeGreaterThan(0.9);
    expect(share).toBeLessThan(1);
  });

  it("two proposers with no model each earn their own credit", () => {
    const named = ["a", "b"].map((name) => ({ name }) as Proposer);
    const trials = trialsOf({ proposer: "a", outcome: "passed" }, { proposer: "b" });
    expect(shareOf((random) => chooseProposer(named, trials, random).name === "a")).toBeGreaterThan(0.9);
  });

  it("at equal yield the cheaper is asked more", () => {
    expect(shareOfA(trialsOf({ model: "a", dollars: 0.01 }, { model: "b", dollars: 0.1 }))).toBeGreaterThan(
      0.75,
    );
    expect(shareOfA(trialsOf({ model: "a", tokens: 9000 }, { model: "b", tokens: 900 }))).toBeLessThan(0.25);
  });
});

describe("among moves", () => {
  it("only a new idea is possible at first", () => {
    expect(shareOf((random) => chooseMove([], random).kind === "new")).toBe(1);
  });

  it("the one that yields leads, and new ideas go on", () => {
    const trials = trialsOf({ move: "new" }, { move: "refine" }, { move: "combine", outcome: "passed" });
    expect(shareOf((random) => chooseMove(trials, random).kind === "combine")).toBeGreaterThan(0.6);
    expect(shareOf((random) => chooseMove(trials, random).kind === "new")).toBeGreaterThan(0.2);
  });

  it("parents are distinct, and never copies or what a person declined", () => {
    const trials = trialsOf({ outcome: "copy" }, { outcome: "passed", status: "declined" }, {});
    const isSound = (random: Random) => {
      const move = chooseMove(trials, random);
      const ids = move.kind === "new" ? [] : move.parents.map((parent) => parent.id);
      return ids.every((id) => id > 40) && new Set(ids).size === ids.length;
    };
    expect(shareOf(isSound)).toBe(1);
  });
});
