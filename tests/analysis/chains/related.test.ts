import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runInWorkspace } from "../../../agent/harness/run-in-workspace.js";
import { openBook } from "../../../engine/data/open-book.js";
import { parseExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { dbnHeader } from "../../engine/data/dbn-writer.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";

const executor = scratchPool({ cacheDirectory: scratchFolder() });
const LAGGING = `import { defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "lag",
  hypothesis: "This book has yet to follow the leader's last move.",
  uses: { leader: { id: "mid_momentum", on: "lead" }, own: "mid_momentum" },
  create: (_params, { leader, own }) => ({ value: (book) => leader.value(book) - own.value(book) }),
});
`;
const workspace = workspaceAt(scratchFolder({ "features/lag.ts": LAGGING }));

// Synthetic, and with no signal of its own. It has more records than a related book's inbox holds.
const { files } = await writeMarket({
  directory: scratchFolder(),
  seed: 4,
  days: 1,
  durationS: 1500,
  eventRate: 12,
});
const records: Buffer[] = [];
for await (const chunk of (await openBook(files[0])).chunks) {
  const bytes = Buffer.from(chunk.slice().buffer);
  for (let at = 0; at < bytes.length; at += 56) records.push(bytes.subarray(at, at + 56));
}
const START = records[0].readBigUInt64LE(40);
const secondsOf = (record: Buffer) => Number(record.readBigUInt64LE(40) - START) / 1e9;
function fileOf(some: Buffer[], shiftS = 0, instrument = 1) {
  const copies = some.map((record) => Buffer.from(record));
  for (const copy of copies) {
    copy.writeUInt32LE(instrument, 4);
    copy.writeBigUInt64LE(copy.readBigUInt64LE(40) + BigInt((60 + shiftS) * 1e9), 40);
  }
  return copies;
}
const saved = (some: Buffer[]) =>
  Buffer.concat([dbnHeader({ mappings: { OWN: [{ id: 1 }], LEAD: [{ id: 2 }] } }), ...some]);
const FEATURES = ["mid_momentum", { id: "mid_momentum", on: "lead", as: "theirs" }, "lag"];

async function run(data: Record<string, Buffer[]>, keys: object) {
  const root = scratchFolder(
    Object.fromEntries(Object.entries(data).map(([name, some]) => [name, saved(some)])),
  );
  const all = { id: "e", data_paths: ["own"], target_s: [5], sample: "1s", features: FEATURES, ...keys };
  const experiment = parseExperiment(JSON.stringify(all), join(root, "e.yaml"));
  const result = await runInWorkspace({
    experiment,
    workspace,
    executor,
    out: join(root, "out"),
    format: "csv",
  });
  expect(result.failure).toBeUndefined();
  const [header, ...lines] = readFileSync(join(root, "out/rows/own.csv"), "utf8").trim().split("\n");
  const column = (name: string) => lines.map((line) => line.split(",")[header.split(",").indexOf(name)]);
  return { ...result, lines, column };
}

function correlation(xs: string[], ys: string[]) {
  const pairs = xs.flatMap((x, row) => (x && ys[row] ? [[Number(x), Number(ys[row])]] : []));
  const sum = (of: (pair: number[]) => number) => pairs.reduce((total, pair) => total + of(pair), 0);
  return sum(([x, y]) => x * y) / Math.sqrt(sum(([x]) => x * x) * sum(([, y]) => y * y));
}

const own = fileOf(records);
const early = fileOf(records, -5, 2);
const watching = (delay_ms = 0) => ({ related: { lead: { data_paths: ["lead*"], delay_ms } } });

describe("a related book", () => {
  it("predicts a market that it is an earlier copy of, through a module that combines both", async () => {
    const { column, warnings } = await run({ own, lead: early }, watching());
    expect(correlation(column("lag"), column("ret_5s"))).toBeGreaterThan(0.5);
    expect(correlation(column("theirs"), column("ret_5s"))).toBeGreaterThan(0.3);
    expect(warnings).toEqual([]);
  });

  it.each(["1s", "event"])(
    "knows only what the market itself does once its news is delayed, at %s",
    async (sample) => {
      const flow = ["trade_pressure", "depth_imbalance", "order_age"];
      const features = [...FEATURES, ...flow, ...flow.map((id) => ({ id, on: "lead" }))];
      const { column } = await run({ own, lead: early }, { ...watching(5000), sample, features });
      // Of the events at one time, a row sees all the related book's, but the main book's only up to its own.
      const times = column("ts_recv");
      const settled = (name: string) => column(name).filter((_, row) => times[row] !== times[row + 1]);
      expect(settled("theirs")).toEqual(settled("mid_momentum"));
      for (const id of flow) expect(settled(`lead_${id}`)).toEqual(settled(id));
    },
  );

  it("changes no row by its future, and no other column at all", async () => {
    const whole = await run({ own, lead: early }, watching());
    const cut = await run(
      {
        own,
        lead: fileOf(
          records.filter((record) => secondsOf(record) <= 505),
          -5,
          2,
        ),
      },
      watching(),
    );
    expect(cut.lines.slice(0, 501)).toEqual(whole.lines.slice(0, 501));
    expect(cut.column("mid_momentum")).toEqual(whole.column("mid_momentum"));
    // It has been silent for `max_gap_s` by then.
    expect([cut.column("theirs")[1090] !== "", cut.column("theirs")[1101]]).toEqual([true, ""]);
    expect(cut.warnings).toEqual([expect.stringMatching(/^Related book lead: It has data for only 33%/)]);
  });

  it("gives the same rows from the main book's own file, or from files of its own that are cut", async () => {
    const { lines } = await run({ own, lead: early }, watching());
    const merged = [...own, ...early].sort((a, b) => secondsOf(a) - secondsOf(b));
    const keys = { instrument: "OWN", related: { lead: { instrument: "LEAD" } } };
    expect((await run({ own: merged }, keys)).lines).toEqual(lines);
    expect(
      (await run({ own, lead1: early.slice(0, 9001), lead2: early.slice(9001) }, watching())).lines,
    ).toEqual(lines);
  });

  it("is named when the experiment lacks it", async () => {
    const { column, warnings } = await run({ own }, { features: ["lag"] });
    expect([new Set(column("lag")), warnings]).toEqual([
      new Set([""]),
      [expect.stringContaining("lag watches the related book lead")],
    ]);
    await expect(run({ own }, {})).rejects.toThrow(/computed on "lead", which is not under `related:`/);
    await expect(run({ own }, { related: { lead: { instrument: "NOPE" } } })).rejects.toThrow(
      /no book for instrument NOPE/,
    );
    await expect(run({ own }, watching(-1))).rejects.toThrow(/delay_ms.*must not be negative/);
  });
});
