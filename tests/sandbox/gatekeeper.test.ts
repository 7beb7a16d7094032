import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { installedPath } from "../../engine/installation.js";
import { workspaceAt } from "../../engine/workspace.js";
import { Gatekeeper } from "../../sandbox/gatekeeper.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { RULES } from "../../sandbox/findings/rules.js";
import { scratchFolder } from "../support/folders.js";
import { scratchPool } from "../support/pool.js";
import { corpus, moduleWith, SPREAD } from "./modules.js";

const executor = scratchPool();
const registry = await openRegistry(workspaceAt(scratchFolder()), executor);
const gatekeeper = new Gatekeeper({ executor, registry });
const findingsOf = async (source: string) => (await gatekeeper.assess(source)).findings;

describe("the corpus", () => {
  it("has at least 60 faulty modules and 30 sound ones", () => {
    expect(corpus("faulty").length).toBeGreaterThanOrEqual(60);
    expect(corpus("sound").length).toBeGreaterThanOrEqual(30);
  });

  it.each(corpus("faulty"))(
    "rejects $name, for its fault alone and on its line",
    async ({ source, expected }) => {
      const { accepted, findings } = await gatekeeper.assess(source);
      expect(accepted).toBe(false);
      expect(findings.map(({ rule, line }) => ({ rule, line }))).toEqual(expected);
    },
  );

  it.each(corpus("sound"))("accepts $name", async ({ source }) => {
    const verdict = await gatekeeper.assess(source);
    expect(verdict.findings).toEqual([]);
    expect(verdict).toMatchObject({ accepted: true, module: { source } });
  });
});

describe("findings", () => {
  it("name the scenario and the record that set them off", async () => {
    const [found] = await findingsOf(
      moduleWith(`let size = 0;
        return { value: () => size, onEvent(event) {
          if (event.sign === 0 && event.size === 500) throw new Error("no side");
          size = event.size;
        } };`),
    );
    expect(found).toMatchObject({ stage: "micro-test", rule: "throws", line: 5, scenario: "clear" });
    expect(found.message).toContain("no side");
    expect(found.event).toContain("a trade of 500 at 100 with sign 0");
  });

  it("come all at once from the micro-tests, though a failure ends a replay", async () => {
    const findings = await findingsOf(
      moduleWith(`let reads = 0;
        return { value(book) {
          if (book.mid < 0) throw new Error("negative");
          if (book.bidLevels > 150) throw new Error("deep");
          return reads++;
        } };`),
    );
    expect(findings.map(({ rule, scenario }) => (rule === "throws" ? scenario : rule))).toEqual([
      "negative-prices",
      "deep-book",
      "impure-value",
    ]);
  });

  it("keep the author's line numbers after types, comments and Windows line ends", async () => {
    const top = "\ninterface Level {\n  size: number;\n}\n/*\n * Nothing.\n */";
    const source = moduleWith("const levels: Level[] = [];\nreturn { value: () => levels[0].size };", {
      top,
    });
    expect(await findingsOf(source.replaceAll("\n", "\r\n"))).toMatchObject([{ rule: "throws", line: 10 }]);
  });

  it("are the same, word for word, every time", async () => {
    const source = moduleWith("let reads = 0; return { value: () => reads++ };");
    const [first, second] = await Promise.all([findingsOf(source), findingsOf(source)]);
    expect(first).toHaveLength(1);
    expect(second).toEqual(first);
  });

  it("use the rules that the manual lists, and no others", () => {
    const manual = readFileSync(installedPath("docs/gatekeeper.md"), "utf8");
    const listed = [...manual.matchAll(/^\| (`[^|]+)\|/gm)].flatMap((match) => match[1].match(/[a-z-]+/g));
    expect(listed.toSorted()).toEqual(Object.keys(RULES).toSorted());
  });
});

describe("loading", () => {
  it("checks an id that is computed", async () => {
    const source = moduleWith(SPREAD).replace('"candidate"', '["..", "up"].join("/")');
    expect(await findingsOf(source)).toMatchObject([{ stage: "load", rule: "id", line: 2 }]);
  });

  it("refuses a param that is not finite", async () => {
    const source = moduleWith(SPREAD, { fields: "params: { window_s: Infinity }," });
    expect(await findingsOf(source)).toMatchObject([{ stage: "load", rule: "shape", line: 2 }]);
  });
});

it("goes on after a candidate has taken its worker down", async () => {
  const hog = moduleWith("const all = new Array<number>(2e8).fill(1.5); return { value: () => all.length };");
  expect(await findingsOf(hog)).toMatchObject([{ rule: "memory" }]);
  expect(await findingsOf(moduleWith(SPREAD))).toEqual([]);
});

it("gives no verdict once it is aborted", async () => {
  const signal = AbortSignal.abort(new Error("stopped"));
  await expect(gatekeeper.assess(moduleWith(SPREAD), { signal })).rejects.toThrow("stopped");
});
