import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { decompress } from "zstd-napi";
import { INSTRUMENT_INFO } from "../../../engine/synth/instrument.js";
import { dbnHeader } from "../../engine/data/dbn-writer.js";
import { scratchFolder } from "../../support/folders.js";
import { lab, marketFolder, noise, scripted } from "../lab.js";

describe("across runs", () => {
  it("the error budget follows the data, whatever the experiment and its files are called", async () => {
    const { run, read, configure } = lab({ trials: 1 }, { evidence: { min_train_t: 0 } });
    await run(scripted([noise(1)]));
    const copy = scratchFolder();
    readdirSync(marketFolder).forEach((file, n) =>
      cpSync(join(marketFolder, file), join(copy, `${9 - n}.dbn.zst`)),
    );
    configure({ trials: 1 }, { id: "other", data_paths: [copy], target_s: [5] });
    const { error_budget } = await run(scripted([noise(2)]));

    const [first, second] = [1, 2].map(
      (id) => read((ledger) => ledger.trials.detail(id))!.evidence!.validation!.alpha,
    );
    expect(second).toBeLessThan(first);
    expect(error_budget).toMatchObject({ tests: 2, spent: expect.closeTo(first + second, 12) });
  });

  it("the error budget follows a book, whichever of its symbols or its id chooses it", async () => {
    const folder = scratchFolder();
    const mappings = { "ES.c.0": [{ id: INSTRUMENT_INFO.id }], ESH4: [{ id: INSTRUMENT_INFO.id }] };
    for (const file of readdirSync(marketFolder)) {
      const dbn = decompress(readFileSync(join(marketFolder, file)));
      const records = dbn.subarray(8 + dbn.readUInt32LE(4));
      writeFileSync(join(folder, basename(file, ".zst")), Buffer.concat([dbnHeader({ mappings }), records]));
    }
    const { run, configure } = lab({}, { data_paths: [folder], evidence: { min_train_t: 0 } });
    const tests = [];
    for (const [n, instrument] of ["ESH4", "ES.c.0", INSTRUMENT_INFO.id].entries()) {
      configure({ trials: 1 }, { instrument });
      tests.push((await run(scripted([noise(n)]))).error_budget.tests);
    }
    expect(tests).toEqual([1, 2, 3]);
  });

  it("a source is measured again only against other baseline features", async () => {
    const { run, configure } = lab({ trials: 1 });
    const again = async () => (await run(scripted([noise(1)]))).statuses;
    expect([await again(), await again()]).toEqual([{ weak: 1 }, { copy: 1 }]);
    configure({ trials: 1 }, { features: [] });
    expect(await again()).toEqual({ weak: 1 });
  });

  it("a run cannot be resumed on other targets", async () => {
    const { run, configure } = lab({ trials: 1 });
    await run(scripted([""]));
    configure({ trials: 2 }, { target_s: [5] });
    await expect(run(scripted([""]), { resume: true })).rejects.toThrow(/leave out --resume/);
  });

  it("a seeded search makes the same trials whether or not it is interrupted", async () => {
    const settings = { trials: 5, seed: 7, in_flight: 3 };
    const [whole, cut] = [lab(settings), lab(settings)];
    await whole.run();
    const stop = new AbortController();
    const onProgress = (event: { kind: string; trial?: { id: number } }) =>
      void (event.trial?.id === 2 && stop.abort());
    expect(await cut.run(undefined, { signal: stop.signal, onProgress })).toMatchObject({
      trials: 2,
      stopped_because: "interrupted",
    });
    await cut.run(undefined, { resume: true });
    const essence = (run: typeof whole) =>
      run.trials().map(({ source, outcome, train }) => ({ source, outcome, train }));
    expect(essence(cut)).toEqual(essence(whole));
    expect(new Set(whole.trials().map((trial) => trial.source)).size).toBe(5);
  });
});
