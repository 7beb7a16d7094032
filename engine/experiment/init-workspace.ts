import { cp, readFile, rm } from "node:fs/promises";
import { join, relative } from "node:path";
import { installedPath } from "../installation.js";
import { writeFileAtomically } from "../storage/atomic-file.js";
import { makeFolder, readIfPresent } from "../storage/files.js";
import type { Workspace } from "../workspace.js";

export const TYPES_ENTRY = "./.touchstone/types/engine/feature/index.d.ts";

/** The options that the gatekeeper compiles with, so that an editor shows the errors that it would find. */
const TSCONFIG = {
  compilerOptions: {
    strict: true,
    target: "es2023",
    lib: ["es2023"],
    types: [],
    module: "esnext",
    moduleResolution: "bundler",
    skipLibCheck: true,
    noEmit: true,
    paths: { "touchstone/feature": [TYPES_ENTRY] },
  },
  include: ["features", "staging"],
};

const FIRST_FEATURE = `import { defineFeature } from "touchstone/feature";

export default defineFeature({
  id: "my_feature",
  hypothesis: "When more of the nearby bids than asks stand at the best price, the mid rises.",
  params: { levels: 5 },
  create({ levels }) {
    return {
      value: (book) => book.bidSize(0) / book.bidDepth(levels) - book.askSize(0) / book.askDepth(levels),
    };
  },
});
`;

/** Files by their path in the workspace. */
export interface InitResult {
  readonly created: string[];
  /** They were already there, and were left as they are. */
  readonly kept: string[];
}

/** Adds whatever a workspace lacks. Of what exists, it replaces only the editor types. */
export async function initWorkspace(workspace: Workspace): Promise<InitResult> {
  const { root, features, staging, experiments, state } = workspace;
  for (const folder of [root, features, staging, experiments, join(root, "data"), state])
    await makeFolder(folder);

  const types = join(state, "types");
  await rm(types, { recursive: true, force: true });
  await cp(installedPath("dist", "feature-types"), types, { recursive: true });

  const result: InitResult = { created: [], kept: [] };
  const files = {
    [join(experiments, "starter.yaml")]: await readFile(installedPath("experiments", "starter.yaml"), "utf8"),
    [join(staging, "my_feature.ts")]: FIRST_FEATURE,
    [join(root, "tsconfig.json")]: `${JSON.stringify(TSCONFIG, null, 2)}\n`,
    [join(root, ".gitignore")]: "data/\nruns/\nnode_modules/\n.touchstone/\n",
  };
  for (const [path, content] of Object.entries(files)) {
    const exists = (await readIfPresent(path)) !== undefined;
    if (!exists) await writeFileAtomically(path, content);
    result[exists ? "kept" : "created"].push(relative(root, path));
  }
  return result;
}
