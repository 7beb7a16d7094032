import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { research } from "../../../agent/loop/research.js";
import { scanRelated } from "../../../agent/study/scan-related.js";
import { openStudy } from "../../../agent/study/study.js";
import { openBook } from "../../../engine/data/open-book.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { dbnHeader } from "../../engine/data/dbn-writer.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";

const root = scratchFolder();
const executor = scratchPool({ cacheDirectory: join(root, "cache") });

// A synthetic market with no signal, and a leader that is its copy two seconds earlier.
const { files } = await writeMarket({
  directory: join(root, "own"),
  seed: 3,
  days: 1,
  durationS: 3600,
  eventRate: 4,
});
const early: Buffer[] = [];
for await (const chunk of (await openBook(files[0])).chunks) {
  const bytes = Buffer.from(chunk.slice().buffer);
  for (let at = 40; at < bytes.length; at += 56)
    bytes.writeBigUInt64LE(bytes.readBigUInt64LE(at) - 2_000_000_000n, at);
  early.push(bytes);
}
writeFileSync(
  join(root, "leader.dbn"),
  Buffer.concat([dbnHeader({ mappings: { LEAD: [{ id: 1 }] } }), ...early]),
);

function options(delay_ms: number) {
  const keys = {
    ...{ id: "e", data_paths: ["own"], target_s: [4], sample: "1s" },
    related: { leader: { data_paths: ["leader.dbn"], delay_ms } },
    features: ["mid_momentum", { id: "spread", on: "leader" }],
    research: { trials: 1, tune: false },
  };
  const experiment = parseExperiment(JSON.stringify(keys), join(root, "e.yaml"));
  return { experiment, workspace: workspaceAt(scratchFolder()), executor };
}

it("lets research with no model find a lead, and promote it", async () => {
  const { workspace, ...rest } = options(0);
  await research({ workspace, ...rest });
  const study = await openStudy({ workspace, ...rest });
  const promoted = study.registry.list().filter(({ origin }) => origin === "workspace");
  study.close();
  expect(promoted.map(({ module }) => module.uses.lead?.on)).toEqual(["leader"]);
});

it("finds no lead in news that arrives too late", async () => {
  const study = await openStudy(options(2000));
  const { recipesScored, finds } = await scanRelated(study, (await study.baseline()).held);
  study.close();
  expect([recipesScored, finds]).toEqual([17, []]);
});
