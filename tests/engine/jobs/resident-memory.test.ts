import { afterAll, expect, it, vi } from "vitest";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import { findFile } from "../../../engine/storage/list-files.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { moduleWith } from "../../sandbox/modules.js";
import { scratchFolder } from "../../support/folders.js";

const { platform } = process;
afterAll(() => Object.defineProperty(process, "platform", { value: platform }));

it("caps a worker's memory on a system with neither /proc nor ps", async () => {
  const { files } = await writeMarket({ directory: scratchFolder(), days: 1, durationS: 10 });
  Object.defineProperty(process, "platform", { value: "freebsd" });
  vi.stubEnv("PATH", scratchFolder());
  // Afresh, since a module may look at the platform as it loads.
  vi.resetModules();
  const { LocalPool } = await import("../../../engine/jobs/local-pool.js");
  const pool = new LocalPool({ workers: 1 });

  async function run(statement: string, memoryCapMb: number) {
    const module = await loadModule(moduleWith(`return { value() { ${statement}; return 1; } };`), pool);
    const columns = [{ name: "candidate", feature: bindFeature(module, {}, () => undefined) }];
    const file = await findFile(files[0]);
    const request = { file, read: {}, clock: { period: 1e9, maxGapS: 600 }, columns, horizonsS: [] };
    return pool.run({ module: "engine/jobs/dry-run" }, { request } as never, { memoryCapMb });
  }
  try {
    await run("", 150);
    // Well inside the isolate's own limit, so that only the cap can stop it.
    await expect(run("const held = new Float64Array(6e6).fill(1); while (held[0]);", 30)).rejects.toThrow(
      "its job took more than 30 MB",
    );
  } finally {
    await pool.close();
  }
});
