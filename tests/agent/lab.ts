import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import type { History } from "../../agent/proposers/history.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import type { Assignment, Candidate, Proposer } from "../../agent/proposers/proposer.js";
import { research, type ResearchOptions } from "../../agent/loop/research.js";
import { loadExperiment } from "../../engine/experiment/load-experiment.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import { workspaceAt } from "../../engine/workspace.js";
import { scratchFolder } from "../support/folders.js";
import { scratchPool } from "../support/pool.js";

const shared = scratchFolder();
export const marketFolder = join(shared, "data");
export const executor = scratchPool({ cacheDirectory: join(shared, "cache") });

// Synthetic, and so strong that no test here hangs on statistical power.
export const MARKET = {
  seed: 1,
  days: 5,
  durationS: 3600,
  eventRate: 4,
  signal: "small_trades",
  strength: 0.5,
} as const;
await writeMarket({ ...MARKET, directory: marketFolder });

/** A module that keeps a decayed sum of `amount` over the events for which `condition` holds. */
export function counter(id: string, condition: string, amount: string, halfLifeS = 10) {
  return `import { DecayedSum, defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "${id}",
  hypothesis: "What ${id} counts moves the mid.",
  params: { half_life_s: ${halfLifeS} },
  create({ half_life_s }) {
    const sum = new DecayedSum(half_life_s);
    return {
      onEvent(event) {
        if (${condition}) sum.update(event.time, ${amount});
      },
      value: (book) => sum.at(book.time),
    };
  },
});
`;
}

/** The market's planted signal. */
export const planted = (id = "one_lots", halfLifeS = 10, sign = "event.sign") =>
  counter(id, 'event.action === "trade"', `${sign} * (event.size === 1 ? 1 : -0.5)`, halfLifeS);

/** Blind to sides, so it cannot tell up from down. Each `n` gives another. */
export const noise = (n: number) =>
  counter(`noise_${n}`, 'event.action === "add"', `Math.sin(${n + 1} * event.time)`, 2);

export const broken = planted().replace("event.size", "event.lots");

/** A proposer that gives these answers in turn, and the last one from then on. */
export function scripted(answers: (string | Candidate | Error)[], traits: Partial<Proposer> = {}) {
  const asked: { assignment: Assignment; history: History }[] = [];
  const propose = async (assignment: Assignment, history: History) => {
    const answer = answers[asked.push({ assignment, history }) - 1] ?? answers.at(-1);
    if (answer instanceof Error) throw answer;
    return typeof answer === "string" ? { source: answer } : answer;
  };
  return { name: "script", propose, asked, ...traits };
}

/** A fresh workspace with an experiment on the shared market. */
export function lab(settings: object = {}, keys: object = {}) {
  const workspace = workspaceAt(scratchFolder());
  const path = join(workspace.root, "lab.yaml");
  const configure = (settings: object, more: object = {}) => {
    const base = {
      id: "lab",
      data_paths: [marketFolder],
      target_s: [10],
      sample: "2s",
      splits: { train: 0.6, validation: 0.2, test: 0.2 },
      features: [{ id: "depth_imbalance" }],
    };
    writeFileSync(path, stringify({ ...base, ...keys, ...more, research: { tune: false, ...settings } }));
  };
  configure(settings);
  const read = <T>(query: (ledger: Ledger) => T) => Ledger.read(workspace, query);
  return {
    workspace,
    path,
    configure,
    read,
    context: { workspace, executor, who: "tester" },
    trials: (run = 1) => read((ledger) => ledger.trials.ofRun(run)),
    run: async (proposer?: Proposer | Proposer[], options: Partial<ResearchOptions> = {}) =>
      research({
        experiment: await loadExperiment(path),
        workspace,
        executor,
        proposers: proposer && [proposer].flat(),
        ...options,
      }),
  };
}
