import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { marketStream } from "../../../engine/synth/market-stream.js";
import { INSTRUMENT_INFO } from "../../../engine/synth/instrument.js";
import { dbnHeader } from "../../engine/data/dbn-writer.js";
import { scratchFolder } from "../../support/folders.js";
import { lab, MARKET, marketFolder, noise, scripted } from "../lab.js";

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
    for (let day = 0; day < MARKET.days; day++) {
      const pieces = [dbnHeader({ mappings })];
      for await (const chunk of marketStream(MARKET, day).chunks)
        pieces.push(Buffer.from(chunk.slice().buffer));
      writeFileSync(join(folder, `${day}.dbn`), Buffer.concat(pieces));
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

  it("a resumed run remembers the total that it was given, until the experiment's own is edited", async () => {
    const { run, configure } = lab({ trials: 50 });
    const stop = new AbortController();
    const onProgress = ({ kind }: { kind: string }) => void (kind === "settled" && stop.abort());
    await run(scripted([""]), { trials: 3, signal: stop.signal, onProgress });
    expect(await run(scripted([""]), { resume: true })).toMatchObject({ run: 1, trials: 3 });
    configure({ trials: 5 });
    expect(await run(scripted([""]), { resume: true })).toMatchObject({ run: 1, trials: 5 });
  });
});
