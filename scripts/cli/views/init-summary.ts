import { relative } from "node:path";
import { type InitResult, TYPES_ENTRY } from "../../../engine/experiment/init-workspace.js";
import type { Workspace } from "../../../engine/workspace.js";
import { formatTable } from "../terminal/output.js";
import { shellWord } from "../terminal/shell-word.js";

const NEXT_STEPS = [
  ["touchstone synth", "# or put your own market data in data/"],
  ["touchstone run experiments/starter.yaml", "# compute and score the features"],
  ["touchstone assess staging/my_feature.ts", "# check a feature of your own"],
  ["touchstone research experiments/starter.yaml", "# search for new ones"],
];

export function formatInit({ root }: Workspace, { created, kept }: InitResult): string {
  const folder = relative(".", root);
  const steps = formatTable(NEXT_STEPS[0], NEXT_STEPS.slice(1)).split("\n");
  const lines = [
    `Workspace: ${root}`,
    ...created.map((path) => `  created  ${path}`),
    ...kept.map((path) => `  kept     ${path}`),
    "  updated  .touchstone/types",
    kept.includes("tsconfig.json") &&
      `\nFor editor types, \`paths\` in tsconfig.json must map touchstone/feature to ${TYPES_ENTRY}`,
    "\nNext:",
    folder && `  cd ${shellWord(folder.startsWith("..") ? root : folder)}`,
    ...steps.map((step) => `  ${step}`),
  ];
  return lines.filter(Boolean).join("\n");
}
