import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readResearchManifest, reproduce } from "../../../agent/manifest/reproduce.js";
import { InputError } from "../../../engine/errors.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";
import { broken, counter, executor, lab, noise, planted, scripted } from "../lab.js";

describe("a manifest", () => {
  it("reproduces every figure with no ledger, registry or model, and notices other data or figures", async () => {
    const { run } = lab({ trials: 4, repairs: 0 });
    const builtOn = counter("built_on", 'event.action === "cancel"', "event.sign")
      .replace("create({ half_life_s })", 'uses: { lots: "one_lots" },\ncreate({ half_life_s }, { lots })')
      .replace("sum.at(book.time)", "sum.at(book.time) * lots.value(book)");
    const manifest = await readResearchManifest(
      (await run(scripted([broken, planted(), builtOn, noise(1)]))).manifest,
    );
    expect(manifest.setups[0].data[0].sha256).toMatch(/^[0-9a-f]{64}$/);

    const results = await reproduce(manifest, { executor });
    expect(results.map(({ trial, identical }) => [trial, identical])).toEqual([
      [2, true],
      [3, true],
      [4, true],
    ]);
    expect(results[0].computed.validation?.passed).toBe(true);

    const flattering = structuredClone(manifest);
    Object.assign(flattering.trials[3].evidence!.train, { score: 9 });
    expect(
      (await reproduce({ ...flattering, trials: flattering.trials.slice(3) }, { executor }))[0].identical,
    ).toBe(false);

    const directory = scratchFolder();
    await writeMarket({ directory, seed: 2, days: 1, durationS: 60, eventRate: 4 });
    await expect(reproduce(manifest, { executor, dataPaths: [directory] })).rejects.toThrow(
      /No data file has the content/,
    );
  });

  it("that is missing is bad input", async () => {
    await expect(readResearchManifest(join(scratchFolder(), "gone.json"))).rejects.toThrow(InputError);
  });

  it.each([
    ['{"kind":"touchstone-research","version":2}', /format 2.*Upgrade/],
    ['{"kind":"touchstone-research","version":1}', /`splits` is missing/],
    ["id: lab", /not a research manifest/],
  ])("%s is refused", async (text, message) => {
    await expect(readResearchManifest(join(scratchFolder({ "m.json": text }), "m.json"))).rejects.toThrow(
      message,
    );
  });
});
