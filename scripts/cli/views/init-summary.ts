import { relative } from "node:path";
import { type InitResult, TYPES_ENTRY } from "../../../engine/experiment/init-workspace.js";
import type { Workspace } from "../../../engine/workspace.js";
import { formatTable } from "../terminal/output.js";
import { shellWord } from "../terminal/shell-word.js";

const NEXT_STEPS = [
  ["touchstone synth --plant old_cancels:0.2,deep_adds:0.2", "# or put your own market data in data/"],
  ["touchstone research experiments/starter.yaml", "# search for features that predict"],
  ["touchstone forecast experiments/starter.yaml", "# combine them, and see what they add"],
  ["touchstone evaluate experiments/starter.yaml staging/*.ts", "# measure a feature of your own"],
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
