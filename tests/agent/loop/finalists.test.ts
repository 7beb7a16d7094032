import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Assignment } from "../../../agent/proposers/proposer.js";
import { counter, lab, noise, planted, scripted } from "../lab.js";

const outcomes = (trials: { outcome: string }[]) => trials.map((trial) => trial.outcome);
/** The planted signal at a fifth of its half-life. */
const crude = planted("crude", 2);

describe("finalists", () => {
  it("wait, so that only the sharpest of a family takes a test, and a pass spends nothing", async () => {
    const { run, trials } = lab({ trials: 3 });
    const result = await run(scripted([crude, noise(1), planted("sharp")]));
    expect(result).toMatchObject({
      promoted: ["sharp"],
      error_budget: { tests: 1, spent: 0, next_alpha: expect.closeTo(0.035, 12) },
    });
    expect(result.lift!.low).toBeGreaterThan(0);
    expect(outcomes(trials())).toEqual(["weak", "weak", "passed"]);
  });

  it("are tested once their family has stopped improving", async () => {
    const proposer = scripted([planted(), ""]);
    await lab({ trials: 12 }).run(proposer);
    const firstOutcome = proposer.asked.map(({ history }) => history.trials[0]?.outcome);
    expect(firstOutcome.slice(10)).toEqual(["finalist", "passed"]);
  });

  it("outlast a stop, and take their test on resuming", async () => {
    const { run, trials } = lab({ trials: 1 });
    const stop = new AbortController();
    const onProgress = ({ kind }: { kind: string }) => void (kind === "shortlisted" && stop.abort());
    expect(await run(scripted([planted()]), { signal: stop.signal, onProgress })).toMatchObject({
      stopped_because: "interrupted",
      error_budget: { tests: 0 },
    });
    expect(outcomes(trials())).toEqual(["finalist"]);
    expect(await run(scripted([]), { resume: true })).toMatchObject({ trials: 1, promoted: ["one_lots"] });
  });

  it("cost one test for a whole family of noise", async () => {
    const { run, trials } = lab({}, { evidence: { min_train_t: 0 } });
    const relative = (halfLifeS: number) =>
      counter("wave", 'event.action === "add"', "Math.sin(0.3 * event.time)", halfLifeS);
    const batch = { name: "batch", propose: async () => [1, 3].map((each) => ({ source: relative(each) })) };
    expect((await run(batch as never, { trials: 2 })).error_budget.tests).toBe(1);
    expect(outcomes(trials()).sort()).toEqual(["failed_validation", "superseded"]);
  });

  it("take their tests in the order of their proposer's priority", async () => {
    const { run, read } = lab({ trials: 2 }, { evidence: { min_train_t: 0 } });
    const answer = [
      { source: planted(), priority: 1 },
      { source: noise(1), priority: 2 },
    ];
    await run({ name: "batch", propose: async () => answer } as never);
    const levels = read((ledger) =>
      [2, 1].map((id) => ledger.trials.detail(id)!.evidence!.validation!.alpha),
    );
    expect(levels).toEqual([expect.closeTo(0.035, 12), expect.closeTo(0.0075, 12)]);
  });

  it("need two thirds of the bar once they have paid for their search, and no less", async () => {
    async function tried(min_train_t: number, priority?: number) {
      const { run, trials } = lab({ trials: 1 }, { evidence: { min_train_t } });
      await run(scripted([{ source: planted(), priority }]));
      return trials()[0];
    }
    const t = (await tried(1000)).train!.score;
    const others = [await tried(1.4 * t, 1), await tried(1.4 * t, -1), await tried(1.6 * t, 1)];
    expect(outcomes(others)).toEqual(["passed", "weak", "weak"]);
  });

  it("replace a cruder promoted feature, with the reason on record", async () => {
    const { run, read, workspace } = lab({ trials: 2 });
    const result = await run(scripted([{ source: crude, final: true }, planted("sharp")]));
    expect(result).toMatchObject({ promoted: ["sharp"], statuses: { promoted: 1, retired: 1 } });
    expect(readdirSync(join(workspace.features, "retired"))).toEqual(["crude.ts"]);
    expect(read((ledger) => ledger.decisions.list().at(-1))).toMatchObject({
      kind: "retire",
      featureId: "crude",
      reason: expect.stringMatching(/^Replaced by sharp/),
    });
  });
});

describe("a baseline feature that fails on the data", () => {
  it("stops the run by name before its copy can spend α", async () => {
    const { run, read, workspace } = lab({ trials: 1 }, { features: ["mine"] });
    // The mock market's prices are nowhere near these.
    const fails = planted("mine").replace(
      "if (",
      'if (event.price > 4900 && event.price < 5100 && event.time > 3000) throw new Error("Too deep.");\nif (',
    );
    mkdirSync(workspace.features, { recursive: true });
    writeFileSync(join(workspace.features, "mine.ts"), fails);
    await expect(run(scripted([planted("copy")]))).rejects.toThrow(/baseline feature mine failed.*Too deep/);
    expect(read((ledger) => ledger.data.spending(ledger.runs.get(1)!.splits).tests)).toBe(0);
  });
});

describe("a proposer of one's own", () => {
  const movesOf = async (readsParents: boolean) => {
    const { run, trials } = lab({ trials: 9 });
    let count = 0;
    const propose = async ({ move }: Assignment) => ({
      source: noise(count++),
      memo: readsParents && move.kind !== "new" ? move.parents.map(({ id }) => id) : [],
    });
    await run({ name: "mine", propose });
    return trials();
  };

  it("is given parents only if it looked at them", async () => {
    const [blind, following] = [await movesOf(false), await movesOf(true)];
    expect(blind.flatMap(({ parents }) => parents)).toEqual([]);
    expect(following.some(({ parents }) => parents.length > 0)).toBe(true);
    for (const { parents, memo } of following) expect(parents).toEqual(memo);
  });
});
