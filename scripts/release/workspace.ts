import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { glob } from "tinyglobby";
import { openSqlite } from "../../agent/ledger/database.js";
import { ledgerPath } from "../../agent/ledger/ledger-path.js";
import { installedPath } from "../../engine/installation.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { workspaceAt } from "../../engine/workspace.js";

const SYNTH = "synth data --days 5 --duration 20m --rate 3 --signal deep_adds --strength 0.5";
const SHARED = "target_s: [10]\nsample: 2s\nfeatures: [queue_imbalance]\n";
const EXPERIMENTS = {
  planted: `# Synthetic: touchstone ${SYNTH}\nid: planted\ndata_paths: [../data]\n${SHARED}trading: { signal: ridge, entry_share: 0.1, compare_latencies_ms: [100] }\n`,
  pooled: `id: pooled\ndata_paths: [../pool]\ninstruments: all\n${SHARED}`,
  recorded: `id: recorded\ndata_paths: [../recorded]\n${SHARED}`,
};

/** Between them they write every format that a release stores. A new format needs a step here. */
const STEPS = [
  SYNTH,
  "research experiments/planted.yaml",
  "retire spread --reason Unused --by tester",
  "run experiments/planted.yaml",
  "forecast experiments/planted.yaml",
  "simulate experiments/planted.yaml",
  "live experiments/planted.yaml --from data/synth-2024-01-01.mbo.dbn.zst --speed max --record recorded",
  "synth pool --instruments 2 --days 2 --duration 10m --rate 3",
  "forecast experiments/pooled.yaml",
  "holdout experiments/planted.yaml",
];

/** What is made again when it is missing. */
const DISPOSABLE = [
  ".touchstone/*",
  "!.touchstone/ledger.sqlite",
  "runs/*/.receipts",
  "*/synth.yaml",
  "staging",
];
const NEUTRAL_ROOT = "/research";

/** Fills an empty folder as a user would, and leaves no trace of where it lay. */
export async function makeWorkspace(root: string): Promise<void> {
  for (const [id, text] of Object.entries(EXPERIMENTS))
    await writeFileAtomically(join(root, "experiments", `${id}.yaml`), text);
  for (const step of STEPS) {
    const args = [installedPath("dist/scripts/touchstone.js"), "--workspace", root, ...step.split(" ")];
    await execa(process.execPath, args, { cwd: root, stdout: "ignore", stderr: "inherit" });
  }

  moveLedger(root);
  const listing = { cwd: root, absolute: true, dot: true, expandDirectories: false };
  for (const path of await glob(DISPOSABLE, { ...listing, onlyFiles: false }))
    await rm(path, { recursive: true });
  for (const path of await glob("runs/**/*.json", listing))
    await writeFile(path, (await readFile(path, "utf8")).replaceAll(root, NEUTRAL_ROOT));
}

function moveLedger(root: string): void {
  const ledger = openSqlite(ledgerPath(workspaceAt(root)));
  const columns = ledger.prepare<[], { owner: string; name: string }>(
    "SELECT t.name AS owner, c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.type = 'TEXT'",
  );
  for (const { owner, name } of columns.all()) {
    ledger
      .prepare(
        `UPDATE "${owner}" SET "${name}" = replace("${name}", :root, :neutral) WHERE instr("${name}", :root)`,
      )
      .run({ root, neutral: NEUTRAL_ROOT });
  }
  ledger.exec("VACUUM").close();
}
