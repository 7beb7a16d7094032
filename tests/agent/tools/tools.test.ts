import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { openOutsideAgent } from "../../../agent/loop/outside-agent.js";
import { openStudy } from "../../../agent/study/study.js";
import { Explorer } from "../../../agent/tools/explorer.js";
import { studyContext } from "../../../agent/tools/context.js";
import { toolGuide } from "../../../agent/tools/markouts.js";
import { answerCall } from "../../../agent/tools/tools.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../../engine/synth/write-market.js";
import { scratchFolder } from "../../support/folders.js";
import { counter, executor, lab, marketFolder, noise, planted } from "../lab.js";

async function open(keys: object = {}) {
  const { workspace, path } = lab({ open_with_scan: false }, keys);
  const study = await openStudy({ experiment: await loadExperiment(path), workspace, executor });
  const [explorer, agent] = [new Explorer(study), openOutsideAgent(study)];
  onTestFinished(() => agent.close().then(() => study.close()));
  const caller = { explorer: async () => explorer, submit: agent.submitAll };
  const call = (name: string, input: object = {}) =>
    answerCall(caller, { id: "1", name, arguments: JSON.stringify(input) });
  return { study, explorer, call };
}

const lineOf = (text: string, start: string) => text.split("\n").find((line) => line.startsWith(start))!;
const numbersIn = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].map((match) => Number(match[1]));

describe("evaluate_many", () => {
  it("shows that two relatives add as one, and where a signal works, and spends no test", async () => {
    const { call, study } = await open();
    // The planted signal, shown for half of each hour.
    const late = planted("late").replace(
      "value: (book) => sum.at(book.time)",
      "value: (book) => (book.time % 3600 < 1800 ? 0 : sum.at(book.time))",
    );
    const text = await call("evaluate_many", { sources: [planted(), late, noise(1)], cuts: 2 });

    const [, t, partial] = lineOf(text, "one_lots |").split(" | ").map(Number);
    expect(t).toBeGreaterThan(8);
    const [whole, half] = text.split("\n\n").filter((part) => part.includes(", partial IC\n"));
    const days = numbersIn(lineOf(whole, "by day"), /(-?\d\.\d+)/g);
    expect(days).toHaveLength(3);
    expect(days.reduce((sum, day) => sum + day) / 3).toBeCloseTo(partial, 1);
    const buckets = numbersIn(whole, /% \| (\S+)/g);
    expect(buckets).toEqual(buckets.toSorted((a, b) => a - b));
    expect(numbersIn(whole, /\| (\d+)% \|/g)).toEqual([5, 15, 20, 20, 20, 15, 5]);
    expect(numbersIn(lineOf(half, "by time of day"), /\(t (\S+)\)/g).filter((each) => each > 4)).toHaveLength(
      2,
    );
    // Half of a signal correlates with the whole at √½, and adds nothing to it.
    const [, joint, correlation] = lineOf(text, "2 late").split(" | ");
    expect(Math.abs(numbersIn(joint, /t (\S+)\)/g)[0])).toBeLessThan(3);
    expect(Math.abs(Number(correlation) - Math.SQRT1_2)).toBeLessThan(0.1);
    expect(study.ledger.data.spending(study.splits).tests).toBe(0);

    const left = await call("evaluate_many", { ids: ["late"], given: ["one_lots"], cuts: 0 });
    expect(Math.abs(Number(lineOf(left, "late |").split(" | ")[1]))).toBeLessThan(3);
  });

  it("keeps back the numbers in an error thrown on real data", async () => {
    const { call } = await open();
    const source = counter("leak", "true", "1").replace(
      "if (true)",
      'if (event.time > 3000 && event.time < 3010) throw new Error("at " + String(event.price));\n',
    );
    expect(await call("evaluate_many", { sources: [source] })).toMatch(/^leak: .*at #/);
  });
});

it("a find of the scan is read and submitted by its id", async () => {
  const { call } = await open();
  const id = /^- (\w+): t/m.exec(await call("scan"))![1];
  expect(await call("read", { id })).toContain(`id: "${id}"`);
  expect(JSON.parse(await call("submit", { ids: [id] }))).toMatchObject({
    trials: [{ trial: 1, promoted: true }],
  });
  expect(await call("read", { id: "trial 1" })).toContain("passed validation");
  expect(await call("read", { id: "Rsi" })).toContain("export class Rsi");
});

it("markouts show the planted sizes", async () => {
  const text = await (await open()).call("markouts", { stream: "trades", by: ["size"] });
  const t = text
    .split("\n")
    .flatMap((line) => (/^[^|]+\| \d/.test(line) ? [Number(line.split(" | ").at(-1))] : []));
  expect(t[0]).toBeGreaterThan(5);
  expect(Math.max(...t.slice(1))).toBeLessThan(1);
});

it(
  "no answer changes when the validation and test days are swapped for others",
  { timeout: 600_000 },
  async () => {
    const answersWith = async (folder: string) => {
      const { call, explorer, study } = await open({ data_paths: [folder] });
      return [
        await toolGuide(study),
        await call("scan"),
        await call("markouts", { stream: "trades", by: ["size"] }),
        await call("evaluate_many", { sources: [planted(), noise(1)], cuts: 2 }),
        await call("submit", { ids: ["one_lots", "noise_1"] }),
        await call("read", { id: "trial 1" }),
        await studyContext(explorer),
      ];
    };
    const other = scratchFolder();
    await writeMarket({
      directory: other,
      seed: 2,
      days: 5,
      durationS: 3600,
      eventRate: 7,
      signal: "small_trades",
      strength: 0.45,
    });
    for (const name of readdirSync(marketFolder).sort().slice(0, 3))
      cpSync(join(marketFolder, name), join(other, name));

    const answers = await answersWith(marketFolder);
    expect(await answersWith(other)).toEqual(answers);
    expect(answers.filter((text) => text.startsWith("Error"))).toEqual([]);
    expect(answers.join()).not.toMatch(/synth|\d{4}-\d\d-\d\d/i);
  },
);
