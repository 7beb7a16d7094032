import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openSqlite } from "../../agent/ledger/database.js";
import { ledgerPath } from "../../agent/ledger/ledger-path.js";
import { correctionsSince } from "../../agent/manifest/corrections.js";
import { readResearchManifest, reproduce } from "../../agent/manifest/reproduce.js";
import { setupOf } from "../../agent/manifest/setup.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import { dataset, loadExperiment, research } from "../../index.js";
import { orderTable, timed } from "../engine/data/mapped.js";
import { scratchFolder } from "../support/folders.js";
import { scratchPool } from "../support/pool.js";
import { copyOfRelease } from "./releases.js";

const executor = scratchPool();
const proposers = [{ name: "search", propose: () => Promise.resolve({ source: "", problem: "None." }) }];

describe("a run of 0.1.0 whose splits this release would cut elsewhere", () => {
  /** As where a correction takes away the first rows. */
  function movedByCorrection() {
    const workspace = copyOfRelease("0.1.0");
    openSqlite(ledgerPath(workspace))
      .exec("UPDATE splits SET plan = json_set(plan, '$.train.from', 1704067190)")
      .exec("UPDATE runs SET study = 'another'; UPDATE trials SET study = 'another'")
      .close();
    const open = async (keys = {}) => ({
      experiment: await loadExperiment(join(workspace.experiments, "planted.yaml"), {
        research: { trials: 11 },
        ...keys,
      }),
      ...{ workspace, executor, proposers, resume: true, out: join(workspace.root, "rows.csv") },
    });
    return open;
  }

  it("resumes on its own splits, also after another command has used the data", async () => {
    const open = movedByCorrection();
    await dataset(await open());
    expect(await research(await open())).toMatchObject({
      run: 1,
      trials: 11,
      splits: { train: { from: 1704067190 } },
      warnings: [],
    });
  });

  it("does not resume with other settings, or once a later plan has trained on its validation", async () => {
    const open = movedByCorrection();
    await expect(research(await open({ target_s: [20] }))).rejects.toThrow(/had other data/);
    await dataset(await open({ splits: { train: 0.8, validation: 0.2, test: 0 } }));
    await expect(research(await open())).rejects.toThrow(/had other data/);
  });
});

it("allows a figure's last digits to differ on another Node, and not on the same one", async () => {
  const { root, runs } = copyOfRelease("0.1.0");
  const { setups, trials, ...rest } = await readResearchManifest(join(runs, "research.1.json"));
  const { train } = trials[0].evidence!;
  Object.assign(train, { score: train.score * (1 + 1e-12) });
  const here = setupOf(setups[0].experiment, setups[0].data);
  const isIdentical = async (versions: object) => {
    const manifest = {
      ...rest,
      trials: [trials[0]],
      setups: [{ ...here, versions: { ...here.versions, ...versions } }],
    };
    return (await reproduce(manifest, { executor, dataPaths: [join(root, "data")] }))[0].identical;
  };
  expect([await isIdentical({}), await isIdentical({ node: "18.0.0" })]).toEqual([false, true]);
});

describe("the corrections since 0.1.0", () => {
  const quotes = ["0,add,buy,100,1,a", "0,add,sell,100.01,1,b", "5,add,buy,99,1,c"];
  async function correctionsOf(files: Record<string, string>, release: string, columns = "{}") {
    const folder = scratchFolder({
      ...files,
      "a.yaml": `{ id: a, data_paths: ["*.csv"], target_s: [1], columns: ${columns} }`,
    });
    const experiment = await loadExperiment(join(folder, "a.yaml"));
    return correctionsSince(release, { experiment, files: await listDataFiles(experiment), executor });
  }

  it.each([
    [[], { "a.csv": orderTable(...quotes) }],
    [
      [/continues another/],
      { "a.csv": orderTable(...quotes), "b.csv": orderTable("6,delete,,,,c", "9,add,buy,98,1,d") },
    ],
    [[/repaired/], { "a.csv": orderTable(...quotes, "6,delete,,,,x", "7,add,buy,98,1,x") }],
    [
      [/too wide/],
      { "a.csv": orderTable(...quotes, "6,add,sell,900,1,d", "7,delete,,,,b", "9,add,buy,98,1,e") },
    ],
    [[/halted/], { "a.csv": orderTable(...quotes, "6,halt,,,,", "8,resume,,,,", "9,add,buy,98,1,e") }],
  ])("are named only where they touch the data: %s", async (expected, files) => {
    expect(await correctionsOf(files, "0.1.0")).toEqual(
      expected.map((words) => expect.stringMatching(words)),
    );
    expect(await correctionsOf(files, "0.2.0")).toEqual([]);
  });

  it("include the flow of price levels", async () => {
    const levels = {
      "a.csv": timed("time,side,price,size", ["0,buy,100,1", "0,sell,100.01,1", "5,buy,100,2"]),
    };
    expect(await correctionsOf(levels, "0.1.0", "{ layout: levels }")).toEqual([
      expect.stringMatching(/as flow/),
    ]);
  });

  it("come with a trial that `reproduce` finds to differ", async () => {
    const { root, runs } = copyOfRelease("0.1.0");
    const manifest = await readResearchManifest(join(runs, "research.1.json"));
    // A guard this tight takes rows that 0.1.0 had.
    Object.assign(manifest.setups[0].experiment, { max_spread_bps: 0.6 });
    const first = { ...manifest, trials: manifest.trials.slice(0, 1) };
    expect(await reproduce(first, { executor, dataPaths: [join(root, "data")] })).toMatchObject([
      { identical: false, corrections: [expect.stringMatching(/^since 0\.2\.0, a book that is too wide/)] },
    ]);
  });
});
