import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { approve, reject, restore, retire, undo } from "../../../agent/decisions/decide.js";
import { Ledger } from "../../../agent/ledger/ledger.js";
import { lab, noise, planted, scripted } from "../lab.js";

const HASH = createHash("sha256").update(planted()).digest("hex");

async function underReview() {
  const opened = lab({ trials: 1, promotion: "review" });
  const result = await opened.run(scripted([planted()]));
  const { features, staging } = opened.workspace;
  const [feature, staged] = [join(features, "one_lots.ts"), join(staging, "trial_1.ts")];
  const state = () => [opened.trials()[0].status, existsSync(feature), existsSync(staged)];
  return { ...opened, result, feature, staged, state };
}

describe("decisions", () => {
  it("move a candidate through the registry and back, each with who, when and the source hash", async () => {
    const { context, result, state, read, feature } = await underReview();
    expect(result).toMatchObject({ promoted: [], pending: ["one_lots"] });
    const steps: [() => Promise<unknown>, unknown[]][] = [
      [() => reject(context, 1, { reason: "Too slow." }), ["declined", false, false]],
      [() => undo(context), ["pending", false, true]],
      [() => approve(context, "one_lots", { sourceHash: HASH }), ["promoted", true, false]],
      [() => retire(context, "one_lots"), ["retired", false, false]],
      [() => restore(context, "one_lots"), ["promoted", true, false]],
      [() => undo(context), ["retired", false, false]],
      [() => undo(context), ["promoted", true, false]],
      [() => undo(context), ["pending", false, true]],
      [() => approve(context, "1"), ["promoted", true, false]],
    ];
    for (const [step, expected] of steps) {
      await step();
      expect(state()).toEqual(expected);
    }
    expect(readFileSync(feature, "utf8")).toBe(planted());
    const signed = {
      who: "tester",
      sourceHash: HASH,
      trialId: 1,
      decidedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    };
    expect(read((ledger) => ledger.decisions.list())).toMatchObject(steps.map(() => signed));
  });

  it("that cannot stand are refused, and leave no trace", async () => {
    const { context, staged, state, read, feature } = await underReview();
    await expect(approve(context, 1, { sourceHash: "0".repeat(64) })).rejects.toThrow(/Look at it again/);
    await expect(approve(context, 1, { sourceHash: "" })).rejects.toThrow(/Look at it again/);
    await expect(approve(context, "other")).rejects.toThrow(/Waiting for a decision: 1 \(one_lots\)/);
    await expect(reject(context, 1, { reason: " " })).rejects.toThrow(/needs a reason/);
    await expect(retire(context, "nothing")).rejects.toThrow(/no feature nothing/);
    await expect(restore(context, "../spread")).rejects.toThrow(/not a feature id/);
    await expect(undo(context)).rejects.toThrow(/nothing to undo/);
    appendFileSync(staged, "// edited\n");
    await expect(approve(context, 1, { sourceHash: HASH })).rejects.toThrow(
      /has changed since it was measured/,
    );
    expect([state(), read((ledger) => ledger.decisions.list())]).toEqual([["pending", false, true], []]);

    rmSync(staged);
    const approval = await approve(context, 1);
    await retire(context, "one_lots");
    await expect(undo(context, approval.id)).rejects.toThrow(/Undo it first/);
    await undo(context);
    appendFileSync(feature, "// edited\n");
    await expect(undo(context)).rejects.toThrow(/edited after its promotion/);
    expect(state()).toEqual(["promoted", true, false]);
  });

  it("that a kill cut short count only if their files changed", async () => {
    const { context, workspace, read } = lab();
    const ledger = Ledger.open(workspace);
    ledger.decisions.begin({
      kind: "retire",
      featureId: "weighted_mid",
      hypothesis: "",
      sourceHash: HASH,
      who: "killed",
    });
    ledger.close();
    await retire(context, "spread");
    expect(read((ledger) => ledger.decisions.list().map((decision) => decision.featureId))).toEqual([
      "spread",
    ]);
  });
});

describe("promotion: review", () => {
  it("waits for each decision, and its reason reaches the next proposal", async () => {
    const { run, context } = lab({ trials: 2, promotion: "review" });
    const proposer = scripted([{ source: planted(), final: true }, noise(1)]);
    const decideLater = () => setTimeout(() => void reject(context, 1, { reason: "Fees eat it." }), 500);
    const result = await run(proposer, {
      attended: true,
      onProgress: ({ kind }) => void (kind === "waiting" && decideLater()),
    });
    expect(proposer.asked[1].history.objections).toMatchObject([
      { featureId: "one_lots", reason: "Fees eat it." },
    ]);
    expect(result).toMatchObject({ promoted: [], pending: [], statuses: { declined: 1 } });
  });

  it("unattended, goes on without queueing a waiting candidate's relatives", async () => {
    const { run, trials } = lab({ trials: 2, promotion: "review" });
    await run(scripted([planted(), planted("one_lots", 11)]));
    expect(trials().map((trial) => trial.status)).toEqual(["pending", "copy"]);
  });
});

it("a resumed run does not promote again what a person took back", async () => {
  const { run, context } = lab({ trials: 1 });
  await run(scripted([planted()]));
  await undo(context);
  expect(await run(scripted([""]), { resume: true })).toMatchObject({ promoted: [], pending: ["one_lots"] });
});
