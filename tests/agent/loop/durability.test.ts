import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { ledgerPath } from "../../../agent/ledger/ledger-path.js";
import { Ledger } from "../../../agent/ledger/ledger.js";
import type { Proposer } from "../../../agent/proposers/proposer.js";
import { openSqlite } from "../../../agent/ledger/database.js";
import { WorkError } from "../../../engine/errors.js";
import { Random } from "../../../engine/random.js";
import { touchstone } from "../../support/cli.js";
import { fenced, standInEndpoint } from "../../support/stand-in-endpoint.js";
import { lab, noise, planted, scripted } from "../lab.js";

/** With no screen every trial takes a validation test, so the error budget is always at stake. */
const NO_SCREEN = { evidence: { min_train_t: 0 } };
const visible = (folder: string) => readdirSync(folder).filter((name) => !name.startsWith("."));

/** 70% of the budget, then a half, a third, … of what is left. */
const LEVELS = [0.035, ...Array.from({ length: 200 }, (_, i) => 0.015 / ((i + 1) * (i + 2)))];

/** No test was lost, doubled or taken out of turn: each failure took the next level, and a pass one of those. */
function expectWholeBudget(ledger: Ledger, ids: number[], tests: number) {
  const taken = ids.flatMap((id) => ledger.trials.detail(id)?.evidence?.validation ?? []);
  const failures = taken.filter(({ passed }) => !passed).map(({ alpha }) => alpha);
  const levels = LEVELS.slice(0, failures.length).map((level) => expect.closeTo(level, 12));
  expect(taken).toHaveLength(tests);
  expect(failures.sort((a, b) => b - a)).toEqual(levels);
  for (const { alpha } of taken) expect(LEVELS.some((level) => Math.abs(level - alpha) < 1e-12)).toBe(true);
}

describe("after SIGKILL at seeded moments", () => {
  const KILLS = Number(process.env.TOUCHSTONE_TEST_KILLS ?? 6);
  const TRIALS = KILLS + 2;

  it(
    "no trial is lost or doubled, no kept reply is bought again, and the error budget is whole",
    { timeout: KILLS * 100_000 },
    async () => {
      const random = new Random(1, "kills");
      const { workspace, path, configure, read, trials, run } = lab({}, NO_SCREEN);
      const saved = () => read((ledger) => ledger.trials.ofRun(1).length + ledger.trials.open(1).length);
      // Each answer follows from what the ledger holds, so a lost or doubled trial would show in the sequence.
      const answerTo = (position: number) => (position === 1 ? planted() : noise(position));
      const asked: string[] = [];
      const endpoint = await standInEndpoint(({ body }) => {
        const position = saved();
        asked.push(`${body.model} ${position}`);
        return fenced(answerTo(position));
      });

      for (let kill = 0; kill < KILLS; kill++) {
        const before = saved();
        configure({
          trials: Math.min(TRIALS, before + 2),
          open_with_scan: false,
          model: `model-${kill}`,
          base_url: endpoint.baseUrl,
        });
        const child = touchstone(["research", path, "--resume", "--workers", "1"], { cwd: workspace.root });
        const hasAsked = () => asked.at(-1)?.startsWith(`model-${kill} `);
        while (!hasAsked() && child.exitCode === null) await sleep(5);
        await sleep(1500 * random.next() ** 3);
        child.kill("SIGKILL");
        await child;
        // Work on a reply starts with its staged file, and by then the reply must be safe.
        const staged = existsSync(workspace.staging) ? visible(workspace.staging) : [];
        for (const name of staged) expect(saved()).toBeGreaterThanOrEqual(Number(/\d+/.exec(name)));
        expect(saved()).toBeGreaterThanOrEqual(before);
      }
      configure({ trials: TRIALS, open_with_scan: false, model: "last", base_url: endpoint.baseUrl });
      expect(await run(undefined, { resume: true })).toMatchObject({
        run: 1,
        trials: TRIALS,
        promoted: ["one_lots"],
      });

      const ids = Array.from({ length: TRIALS }, (_, index) => index + 1);
      expect(trials().map((trial) => trial.source.trim())).toEqual(ids.map((id) => answerTo(id - 1).trim()));
      expect(new Set(asked).size).toBe(asked.length);
      expect(asked.length).toBeLessThanOrEqual(TRIALS + KILLS);
      read((ledger) => expectWholeBudget(ledger, ids, TRIALS));
      expect(read((ledger) => ledger.decisions.list())).toHaveLength(1);
      expect([visible(workspace.features), visible(workspace.staging)]).toEqual([["one_lots.ts"], []]);
    },
  );
});

describe("Ctrl-C", () => {
  it("ends the run with its summary, and it resumes", async () => {
    const endpoint = await standInEndpoint(({ index }) => {
      if (index === 1) child.kill("SIGINT");
      return fenced(noise(index));
    });
    const { workspace, path, run } = lab({
      trials: 4,
      open_with_scan: false,
      model: "stand-in",
      base_url: endpoint.baseUrl,
    });
    const child = touchstone(["research", path, "--json", "--workers", "1"], { cwd: workspace.root });
    const { exitCode, stdout } = await child;
    expect([exitCode, JSON.parse(String(stdout)).stopped_because]).toEqual([0, "interrupted"]);
    expect(await run(undefined, { resume: true })).toMatchObject({ run: 1, trials: 4 });
    expect(endpoint.requests).toHaveLength(4);
  });
});

describe("a failing write", () => {
  it.each(["staging", "features"] as const)(
    "to %s/ stops the run, and resuming asks for nothing again",
    async (folder) => {
      const { workspace, run, read } = lab({ trials: 1 });
      const proposer = scripted([planted()]);
      const blocked = run(proposer, {
        onProgress: ({ kind }) => void (kind === "started" && writeFileSync(workspace[folder], "")),
      });
      await expect(blocked).rejects.toThrow(/safe in the ledger/);
      rmSync(workspace[folder]);
      expect(await run(proposer, { resume: true })).toMatchObject({
        trials: 1,
        promoted: ["one_lots"],
        error_budget: { tests: 1 },
      });
      expect([proposer.asked.length, read((ledger) => ledger.decisions.list().length)]).toEqual([1, 1]);
    },
  );

  it.each([
    ["the outcome", "UPDATE ON trial_details"],
    ["the intention to promote", "INSERT ON decisions"],
    ["the end of a promotion", "UPDATE ON decisions"],
    ["the run's clock", "UPDATE OF seconds ON runs"],
  ])("of %s to the ledger loses and doubles nothing", async (_, statement) => {
    const { workspace, run, read } = lab({ trials: 1 });
    Ledger.open(workspace).close();
    const sqlite = openSqlite(ledgerPath(workspace));
    sqlite.exec(
      `CREATE TRIGGER full BEFORE ${statement} BEGIN SELECT raise(FAIL, 'database or disk is full'); END`,
    );
    const proposer = scripted([planted()]);
    await expect(run(proposer)).rejects.toThrow(WorkError);
    sqlite.exec("DROP TRIGGER full").close();
    expect(await run(proposer, { resume: true })).toMatchObject({
      trials: 1,
      promoted: ["one_lots"],
      error_budget: { tests: 1 },
    });
    expect([proposer.asked.length, read((ledger) => ledger.decisions.list().length)]).toEqual([1, 1]);
    expect(visible(workspace.staging)).toEqual([]);
  });
});

describe("two runs in one workspace", () => {
  it("share one error budget, and promote one of two relatives", async () => {
    const { workspace, run, read } = lab({ trials: 3 }, NO_SCREEN);
    const results = await Promise.all([
      run(scripted([planted("one_lots", 10), noise(1), noise(2)])),
      run(scripted([planted("one_lots", 11), noise(3), noise(4)])),
    ]);
    expect(results.map((result) => result.trials)).toEqual([3, 3]);
    expect(visible(workspace.features)).toEqual(["one_lots.ts"]);
    read((ledger) => expectWholeBudget(ledger, [1, 2, 3, 4, 5, 6], 5));
  });

  it("cannot both be the same run", async () => {
    const { run, read, workspace } = lab({ trials: 1 });
    const intruded: Proposer = {
      name: "first",
      async propose() {
        expect(read((ledger) => ledger.runs.stateOf(ledger.runs.get(1)!))).toBe("running");
        await expect(run(scripted([""]), { resume: true })).rejects.toThrow(/still going in another process/);
        return { source: "" };
      },
    };
    expect(await run(intruded)).toMatchObject({ proposer: "first", trials: 1 });
    expect(existsSync(workspace.features)).toBe(false);
  });
});
