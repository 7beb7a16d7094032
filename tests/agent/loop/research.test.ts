import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Proposer } from "../../../agent/proposers/proposer.js";
import { InputError, WorkError } from "../../../engine/errors.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { formatTrials } from "../../../scripts/cli/views/trials.js";
import { scratchFolder } from "../../support/folders.js";
import { ESH4, hasRealData } from "../../support/prerequisites.js";
import { fenced, standInEndpoint } from "../../support/stand-in-endpoint.js";
import { lab, marketFolder, noise, planted, scripted } from "../lab.js";

const outcomes = (trials: { outcome: string }[]) => trials.map((trial) => trial.outcome);
const priced = (source: string) => ({ source, spend: { tokens: 100, dollars: 0.01 } });
const ceiling = () => ({ tokens: 150, dollars: 0.015 });

describe("a trial", () => {
  it("that hangs or exhausts memory is rejected, and the run goes on", async () => {
    const hangs = noise(1).replace("if (", "while (event.size > -1) sum.update(event.time, 1);\nif (");
    const hoards = noise(2)
      .replace("const sum", "const kept: number[][] = [];\nconst sum")
      .replace("if (", "kept.push(new Array<number>(5e7).fill(1.5));\nif (");
    const { run, trials } = lab({ trials: 3, repairs: 0 });
    expect(await run(scripted([hangs, hoards, planted()]))).toMatchObject({
      trials: 3,
      promoted: ["one_lots"],
    });
    expect(outcomes(trials())).toEqual(["rejected", "rejected", "passed"]);
    expect(trials().flatMap(({ findings }) => findings.slice(0, 1).map(({ stage }) => stage))).toEqual([
      "micro-test",
      "micro-test",
    ]);
  });

  it("spends no validation test on a renamed, a negated or a baseline feature's copy", async () => {
    const { run, trials, workspace } = lab({ trials: 5 });
    const answers = [
      noise(1),
      noise(1).replaceAll("sum", "total"),
      planted(),
      planted("negated", 11, "-event.sign"),
      planted("again"),
    ];
    const result = await run(scripted(answers));
    expect(outcomes(trials())).toEqual(["weak", "copy", "passed", "copy", "copy"]);
    expect(formatTrials(trials().slice(1, 3))).toMatch(/ - +copy\n.* \d+\.\d +promoted/);
    expect(result.error_budget.tests).toBe(1);
    expect(readdirSync(workspace.features)).toEqual(["one_lots.ts"]);
    expect(readdirSync(workspace.staging)).toEqual([]);
  });

  it("is repaired three times, and then given up", async () => {
    const { run, trials } = lab({ trials: 5 });
    await run(scripted([{ source: "", problem: "The reply was cut off." }]));
    expect(trials().map(({ move, parents }) => [move, ...parents].join(" "))).toEqual([
      "new",
      "repair 1",
      "repair 2",
      "repair 3",
      "new",
    ]);
    expect(trials()[0].reason).toBe("The reply was cut off.");
  });

  it("whose id is taken gets another, and the holder stays", async () => {
    const { run, workspace } = lab({ trials: 1 });
    expect((await run(scripted([planted("spread")]))).promoted).toEqual(["spread_2"]);
    expect(readdirSync(workspace.features)).toEqual(["spread_2.ts"]);
  });

  it("is tuned toward the planted time scale without asking the proposer", async () => {
    const { run, trials, read, workspace } = lab({ trials: 1, tune: true });
    const proposer = scripted([planted("one_lots", 1.5)]);
    await run(proposer);
    const halfLifeS = trials()[0].feature!.params.half_life_s;
    expect(halfLifeS).toBeGreaterThanOrEqual(4);
    expect(readFileSync(join(workspace.features, "one_lots.ts"), "utf8")).toBe(
      planted("one_lots", halfLifeS),
    );
    expect(read((ledger) => ledger.trials.detail(1))!.proposedSource).toBe(planted("one_lots", 1.5));
    expect(proposer.asked).toHaveLength(1);
  });
});

describe("a proposer", () => {
  it("learns nothing of validation but pass or fail", async () => {
    const shownWith = async (lastDays: number) => {
      const directory = scratchFolder();
      await writeMarket({
        directory,
        seed: lastDays,
        days: 5,
        durationS: 3600,
        eventRate: 4,
        signal: "small_trades",
        strength: 0.5,
      });
      for (const file of readdirSync(marketFolder).sort().slice(0, 3))
        cpSync(join(marketFolder, file), join(directory, file));
      const { run, read } = lab({ trials: 3 }, { data_paths: [directory] });
      const proposer = scripted([{ source: planted(), final: true }, noise(1), noise(2)]);
      await run(proposer);
      return {
        shown: JSON.stringify(proposer.asked),
        validation: read((ledger) => ledger.trials.detail(1))!.evidence!.validation!,
      };
    };
    const [one, other] = [await shownWith(2), await shownWith(3)];
    expect(one.validation.p_value).not.toBe(other.validation.p_value);
    expect(one.shown).toBe(other.shown);
  });

  it("that is refused stops the run at once, and another can resume it", async () => {
    const { run, trials } = lab({ trials: 3 });
    const refused = scripted([noise(1), new InputError("The key was refused.")], { ceiling });
    await expect(run(refused)).rejects.toThrow("The key was refused.");
    expect(refused.asked).toHaveLength(2);
    const result = await run(scripted([noise(2), noise(3)], { model: "other" }), { resume: true });
    expect(result).toMatchObject({ run: 1, trials: 3, tokens: 0 });
    expect(trials().map((trial) => trial.model)).toEqual([undefined, "other", "other"]);
  });

  it("loses no trial to an outage, and trips the breaker if it stays down", async () => {
    const down = new WorkError("It is down.");
    const result = await lab({ trials: 5 }).run(scripted([down, down, noise(1), down]));
    expect(result).toMatchObject({ trials: 1, stopped_because: "breaker", failure: "It is down." });
  });
});

describe("a run stops", () => {
  const unusable = () => scripted([priced("")], { ceiling });

  it.each([
    [{ max_tokens: 400 }, "tokens", 3],
    [{ max_tokens: 149 }, "tokens", 0],
    [{ max_dollars: 0.04 }, "dollars", 3],
    [{ patience: 4 }, "patience", 4],
    [{ max_failures: 6 }, "breaker", 6],
  ])("with %j", async (settings, because, trials) => {
    expect(await lab(settings).run(unusable())).toMatchObject({
      stopped_because: because,
      trials,
      tokens: 100 * trials,
    });
  });

  it("short of its cap however many requests are in flight", async () => {
    let open = 0;
    let mostOpen = 0;
    const slow: Proposer = {
      name: "slow",
      ceiling,
      async propose() {
        mostOpen = Math.max(mostOpen, ++open);
        await new Promise((resolve) => setTimeout(resolve, 20));
        open--;
        return { source: "", spend: ceiling() };
      },
    };
    expect(await lab({ in_flight: 8, max_tokens: 700 }).run(slow)).toMatchObject({
      trials: 4,
      tokens: 600,
      stopped_because: "tokens",
    });
    expect(mostOpen).toBe(4);
  });

  it("when its time is up, though no reply has come", async () => {
    const silent: Proposer = { name: "silent", propose: () => new Promise(() => undefined) };
    expect(await lab({ max_minutes: 0.005 }).run(silent)).toMatchObject({
      stopped_because: "time",
      trials: 0,
    });
  });

  it("when interrupted, and counts the request that it cut off at its largest", async () => {
    const stop = new AbortController();
    const silent: Proposer = { name: "silent", ceiling, propose: () => new Promise(() => stop.abort()) };
    expect(await lab().run(silent, { signal: stop.signal })).toMatchObject({
      stopped_because: "interrupted",
      trials: 0,
      tokens: 150,
    });
  });

  it("at a stop file, keeping the reply that was on its way", async () => {
    const { run, workspace, trials } = lab({ trials: 1 });
    const stopFile = join(workspace.root, "STOP");
    const late: Proposer = {
      name: "late",
      async propose() {
        writeFileSync(stopFile, "");
        await new Promise((resolve) => setTimeout(resolve, 300));
        return { source: noise(1) };
      },
    };
    expect(await run(late)).toMatchObject({ stopped_because: "stop_file", trials: 0 });
    await expect(run(late, { resume: true })).rejects.toThrow(/STOP stops all research/);

    rmSync(stopFile);
    const unasked = scripted([noise(2)]);
    await run(unasked, { resume: true });
    expect(trials().map((trial) => trial.source)).toEqual([noise(1)]);
    expect(unasked.asked).toEqual([]);
  });
});

describe.runIf(hasRealData())("on an hour of real data", () => {
  const keys = { data_paths: [ESH4], sample: "1s" };

  it("the search completes", async () => {
    const result = await lab({}, keys).run();
    expect(result).toMatchObject({ proposer: "search", stopped_because: "exhausted" });
    expect(result.statuses.rejected).toBeUndefined();
    expect(existsSync(result.manifest)).toBe(true);
  });

  it("a stand-in model completes", async () => {
    const { baseUrl } = await standInEndpoint([fenced(planted()), fenced(noise(1))]);
    const { run, trials } = lab(
      { trials: 2, open_with_scan: false, model: "stand-in", base_url: baseUrl },
      keys,
    );
    expect(await run()).toMatchObject({
      proposer: "llm",
      trials: 2,
      stopped_because: "trials",
      tokens: 2400,
    });
    expect(outcomes(trials())).not.toContain("rejected");
  });
});
