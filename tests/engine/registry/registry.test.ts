import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Registry } from "../../../engine/registry/registry.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { scratchFolder } from "../../support/folders.js";
import { scratchPool } from "../../support/pool.js";
import { sourceOf } from "../rows/features.js";

const executor = scratchPool();

const feature = (id: string, fields = "") => sourceOf(id, "return { value: (book) => book.mid };", fields);

async function open(root: string) {
  const vetted: string[] = [];
  const vet = async (source: string, path: string) => (
    vetted.push(path),
    source.includes("unsound") ? ["Unsound."] : []
  );
  return { registry: await Registry.open({ workspace: workspaceAt(root), executor, vet }), vetted };
}

describe("the registry", () => {
  it("takes a file in features/ as a feature, and vets it once for each content", async () => {
    const root = scratchFolder({
      "features/any name.ts": feature("mine"),
      "features/._mine.ts": "\0",
      "features/a.d.ts": "",
    });
    const first = await open(root);
    expect([first.registry.get("mine")?.id, first.vetted.length, first.registry.problems]).toEqual([
      "mine",
      1,
      [],
    ]);
    expect((await open(root)).vetted).toEqual([]);
    writeFileSync(join(root, "features/any name.ts"), `${feature("mine")}// unsound`);
    const edited = (await open(root)).registry;
    expect(() => edited.bind("mine")).toThrow(/any name\.ts cannot be used:\s+Unsound/);
  });

  it("reads a module saved as UTF-16 with CRLF", async () => {
    const saved = Buffer.from(`\ufeff${feature("mine").replaceAll("\n", "\r\n")}`, "utf16le");
    const { registry } = await open(scratchFolder({ "features/mine.ts": saved }));
    expect(registry.get("mine")?.source).toBe(feature("mine"));
  });

  it("refuses cycles, missing inputs and repeated ids, and keeps the rest", async () => {
    const { registry } = await open(
      scratchFolder({
        "features/a.ts": feature("a", 'uses: { x: "b" },'),
        "features/b.ts": feature("b", 'uses: { x: "a" },'),
        "features/c.ts": feature("c", 'uses: { x: "spread" },'),
        "features/d.ts": feature("c"),
      }),
    );
    expect(registry.problems.map(({ reasons }) => reasons[0])).toEqual([
      expect.stringContaining("taken by c.ts"),
      expect.stringContaining("a → b → a"),
      expect.stringContaining('builds on "a"'),
    ]);
    expect(registry.dependents("spread")).toContain("c");
  });

  it("changes a feature's key with its parameters and with its inputs' sources", async () => {
    const keyWith = async (input: string, params = {}) => {
      const files = {
        "features/a.ts": feature("a", 'params: { n: 1 }, uses: { x: "b" },'),
        "features/b.ts": input,
      };
      return (await open(scratchFolder(files))).registry.bind("a", params).key;
    };
    const keys = [
      await keyWith(feature("b")),
      await keyWith(feature("b"), { n: 2 }),
      await keyWith(`${feature("b")} `),
    ];
    expect(new Set(keys).size).toBe(3);
    expect(await keyWith(feature("b"), { n: 1 })).toBe(keys[0]);
  });

  it("lets a workspace keep an id that a built-in feature also has", async () => {
    const { registry } = await open(scratchFolder({ "features/spread.ts": feature("spread") }));
    expect(registry.list().filter(({ module }) => module.id === "spread")).toMatchObject([
      { origin: "workspace" },
    ]);
  });

  it("says where a feature is that is staged or retired, and suggests nothing unrelated", async () => {
    const root = scratchFolder({
      "staging/draft.ts": feature("my_spread"),
      "staging/trial_7.ts": feature("large_adds"),
      "features/retired/old_idea.ts": feature("old_idea"),
      "features/file_name.ts": feature("mine"),
    });
    const { registry } = await open(root);
    expect(() => registry.bind("my_spread")).toThrow(
      `still in staging, as ${join(root, "staging/draft.ts")}`,
    );
    expect(() => registry.bind("large_adds")).toThrow("`touchstone trial 7`");
    expect(() => registry.bind("old_idea")).toThrow("`touchstone restore old_idea`");
    expect(() => registry.bind("file_name")).toThrow("Did you mean mine?");
    expect(() => registry.bind("weather")).toThrow("registered. `touchstone features` lists them.");
    expect(() => registry.bind("depth_imbalance", { window: 2 })).toThrow('"window". It takes depth_levels.');
  });

  it("points a wrong id, parameter or column name to the right one", async () => {
    const { registry } = await open(scratchFolder());
    expect(() => registry.bind("depth_imbalanse")).toThrow("Did you mean depth_imbalance?");
    expect(() => registry.bind("depth_imbalance", { depth_level: 2 })).toThrow("Did you mean depth_levels?");
    expect(() => registry.columns([{ id: "spread" }, { id: "spread" }])).toThrow("`as:`");
    expect(() => registry.columns([{ id: "spread", as: "ret_10s" }])).toThrow("`as:`");
  });
});
