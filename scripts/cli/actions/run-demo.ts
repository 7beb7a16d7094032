import { mkdir, readdir } from "node:fs/promises";
import { join, relative } from "node:path";
import { hasErrorCode, InputError, messageOf } from "../../../engine/errors.js";
import { loadExperiment } from "../../../engine/experiment/load-experiment.js";
import { writeFileAtomically } from "../../../engine/storage/atomic-file.js";
import { makeDirectory } from "../../../engine/storage/local/make-directory.js";
import { SIGNALS } from "../../../engine/synth/signals.js";
import { type Workspace, workspaceAt } from "../../../engine/workspace.js";
import { type ExecutorOptions, openExecutor } from "../options/executor-options.js";
import { note, print } from "../terminal/output.js";
import { runResearch } from "./run-research.js";
import { shellWord } from "../terminal/shell-word.js";
import { writeMarketShowingProgress } from "./write-market.js";

const FOLDER = "touchstone-demo";

const MARKET = {
  seed: 1,
  days: 5,
  durationS: 3600,
  eventRate: 5,
  signals: [
    { kind: "deep_adds", strength: 0.3 },
    { kind: "old_cancels", strength: 0.3 },
    { kind: "front_orders", strength: 0.3 },
  ],
} as const;

const EXPERIMENT = `# Synthetic data, written by \`touchstone demo\`.
id: demo
data_paths: [../data/*.mbo.dbn.zst]
target_s: [10]
sample: 1s
research:
  proposer: search
`;

/** Works in `folder` itself if the user named it and it is empty, and otherwise in a new folder inside it. */
export async function runDemo(
  folder: string,
  isNamed: boolean,
  options: ExecutorOptions & { readonly json?: boolean },
): Promise<void> {
  const workspace = await claimWorkspace(folder, isNamed).catch((error: unknown) => {
    throw new InputError(
      `The demo cannot write in ${folder} (${messageOf(error)}). Choose a folder with --workspace.`,
    );
  });
  note(`Generating ${MARKET.days} days of a synthetic market in ${workspace.root}.`);
  note("It hides three signals, far stronger than real ones, which the search is not told about:");
  for (const { kind } of MARKET.signals) note(`  - ${SIGNALS[kind].description}`);
  await writeMarketShowingProgress({ ...MARKET, directory: join(workspace.root, "data") });
  const path = join(workspace.experiments, "demo.yaml");
  await writeFileAtomically(path, EXPERIMENT);

  const experiment = await loadExperiment(path);
  const executor = await openExecutor(options, workspace);
  try {
    await runResearch({ experiment, workspace, executor, json: options.json });
  } finally {
    await executor.close();
  }
  (options.json ? note : print)(closingWords(workspace));
}

/** Every demo starts afresh, and none overwrites what an earlier one, or the user, left. */
async function claimWorkspace(folder: string, isNamed: boolean): Promise<Workspace> {
  makeDirectory(folder);
  if (isNamed && (await readdir(folder)).length === 0) return workspaceAt(folder);
  for (let number = 1; ; number++) {
    const root = join(folder, number === 1 ? FOLDER : `${FOLDER}-${number}`);
    try {
      await mkdir(root);
      return workspaceAt(root);
    } catch (error) {
      if (!hasErrorCode(error, "EEXIST")) throw error;
    }
  }
}

function closingWords({ root }: Workspace): string {
  // `npm start` runs in a checkout, where the command is not on the path. With `--no`, npx downloads nothing.
  const command = process.env.npm_lifecycle_event ? "npx --no touchstone" : "touchstone";
  const steps = [
    ["holdout experiments/demo.yaml", "score what was promoted on the sealed test day"],
    ["run experiments/demo.yaml", "write every feature's rows"],
    ["review", "see the trials, their code and their evidence in a browser"],
  ];
  const width = Math.max(...steps.map(([words]) => words.length));
  return [
    "",
    "This market is synthetic. Next:",
    `  cd ${shellWord(relative(".", root) || ".")}`,
    ...steps.map(([words, purpose]) => `  ${command} ${words.padEnd(width)}  # ${purpose}`),
  ].join("\n");
}
