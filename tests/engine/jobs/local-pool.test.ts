import { describe, expect, it } from "vitest";
import { InputError } from "../../../engine/errors.js";
import { describeCores, parseCoreList, rankCores } from "../../../engine/jobs/cores.js";
import { LocalPool } from "../../../engine/jobs/local-pool.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import { sourceOf } from "../rows/features.js";

const LOAD = { module: "engine/registry/load-module" };
const SOUND = sourceOf("sound", "return { value: () => 1 };");
const ENDLESS = { source: `for (;;) {}` } as never;

describe("the local pool", () => {
  it("kills a worker at its deadline or on a signal, and goes on with another", async () => {
    const pool = new LocalPool({ workers: 1 });
    await expect(pool.run(LOAD, ENDLESS, { deadlineS: 0.2 })).rejects.toMatchObject({ reason: "deadline" });
    await expect(pool.run(LOAD, ENDLESS, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
    expect((await loadModule(SOUND, pool)).id).toBe("sound");
    await pool.close();
  });

  it("keeps the kind of a task's error", async () => {
    const pool = new LocalPool({ workers: 1 });
    const request = { file: { location: "/no/such.dbn" }, read: {}, columns: [], horizonsS: [] };
    await expect(pool.run({ module: "engine/jobs/dry-run" }, { request } as never)).rejects.toBeInstanceOf(
      InputError,
    );
    await expect(pool.run({ module: "../elsewhere" }, {} as never)).rejects.toThrow("not the name of a task");
    await pool.close();
  });

  it("rejects running and waiting jobs when it is closed", async () => {
    const pool = new LocalPool({ workers: 1 });
    const jobs = Promise.allSettled([pool.run(LOAD, ENDLESS), pool.run(LOAD, ENDLESS)]);
    await new Promise((resolve) => setImmediate(resolve));
    await pool.close();
    expect((await jobs).map((job) => job.status)).toEqual(["rejected", "rejected"]);
  });
});

describe("pinning", () => {
  it("takes isolated cores first, and core 0 last", () => {
    const cores = rankCores(parseCoreList("0-2,5\n"), parseCoreList("6-7"));
    expect(describeCores(cores)).toBe("Workers are pinned to cores 6 (isolated), 7 (isolated), 5, 2, 1, 0.");
  });

  it.runIf(process.platform === "linux")("runs jobs, and refuses more workers than cores", async () => {
    const pool = new LocalPool({ workers: 1, pin: true });
    expect((await loadModule(SOUND, pool)).id).toBe("sound");
    await pool.close();
    expect(() => new LocalPool({ workers: 1024, pin: true })).toThrow("Lower --workers");
  });
});
