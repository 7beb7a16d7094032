/**
 * Each folder's subfolders, lowest first. One may import only those before it. "." stands for the
 * files at the top of the folder, and the names in an inner list may not import each other.
 */
const ORDER = {
  "": ["engine", "features", ["sandbox", "analysis"], "agent", "review", "scripts", "."],
  engine: [
    ".",
    "text",
    "time",
    "storage",
    "data",
    "feature",
    "replay",
    "rows",
    "jobs",
    "registry",
    "experiment",
    ["synth", "fetch", "live"],
  ],
  "engine/storage": ["local", "s3", "."],
  "engine/data": ["bytes", "records", "table", "formats", "trades", "instruments", "."],
  "engine/data/formats": [["crypto", "databento", "dbn", "itch", "lobster", "mapped", "recording"], "."],
  "engine/feature": ["core", "streaming", "bars", "indicators", "."],
  "engine/feature/indicators": ["price", "volume"],
  "engine/replay": ["book", "guest", ["kernel", "runtime"], "."],
  "engine/replay/kernel": ["host", "book", "loop", "."],
  "engine/rows": ["chain", ".", "cache", "compute", "output"],
  "engine/live": ["sources", "."],
  "engine/jobs": [".", "cluster"],
  sandbox: ["findings", "static", "mock", "micro", "."],
  "sandbox/static": ["syntax", "checks", "."],
  analysis: [
    "statistics",
    "chains",
    "pools",
    "splits",
    "buckets",
    "evidence",
    "scan",
    "models",
    "trading",
    "run",
    "live",
    "harness",
  ],
  "analysis/scan": ["grammar", "table", "passes", "."],
  "analysis/evidence": ["passes", "."],
  "analysis/trading": ["orders", "venue", "strategy", "results", "."],
  agent: [
    "proposers",
    "ledger",
    "manifest",
    "promotion",
    "decisions",
    "study",
    "forecast",
    "prompt",
    "tools",
    "llm",
    "search",
    "loop",
    "mcp",
    "harness",
  ],
  "agent/prompt": ["market-summary", "."],
  "agent/tools": ["cuts", "."],
  "agent/llm": ["wire", "."],
  review: ["views", "data", "market", "sheet", "model", ".", "server", "page"],
  "review/page": ["styles", "text", "state", "parts", "plots", "chart", "pages", "."],
  scripts: ["cli", ["bench", "build", "calibrate", "notebook", "release"], "."],
  "scripts/cli": ["terminal", "views", "options", "actions", "commands", "."],
  "scripts/bench": ["baselines", "."],
};

const prefixOf = (folder) => (folder === "" ? "" : `${folder}/`);
const filesIn = (folder, name) => `^${prefixOf(folder)}${name === "." ? "[^/]+$" : `${name}/`}`;

const upwardImports = Object.entries(ORDER).flatMap(([folder, floors]) =>
  floors.flatMap((floor, height) =>
    [floor].flat().flatMap((name) => {
      const notBelow = floors
        .slice(height)
        .flat()
        .filter((other) => other !== name);
      if (notBelow.length === 0) return [];
      return {
        name: "folder-order",
        from: { path: filesIn(folder, name) },
        to: {
          path: notBelow.map((other) => filesIn(folder, other)),
          dependencyTypesNot: ["core"],
          couldNotResolve: false,
        },
      };
    }),
  ),
);

const placedFiles = Object.entries(ORDER).flatMap(([folder, floors]) =>
  floors
    .flat()
    .filter((name) => !(`${prefixOf(folder)}${name}` in ORDER))
    .map((name) => `${filesIn(folder, name)}${name === "." ? "" : "[^/]+$"}`),
);

const rules = [
  ...upwardImports,
  { name: "folder-missing-from-order", from: { pathNot: placedFiles }, to: {} },
  { name: "folder-missing-from-order", from: {}, to: { dependencyTypes: ["local"], pathNot: placedFiles } },
  { name: "no-circular", from: {}, to: { circular: true } },
  {
    name: "no-grab-bag",
    from: {},
    to: { dependencyTypes: ["local"], path: "(^|/)(utils?|common|helpers?|misc)(/|\\.tsx?$)" },
  },
  {
    name: "features-import-only-the-api",
    from: { path: "^features/" },
    to: { pathNot: "^engine/feature/index\\.ts$" },
  },
  { name: "only-features-are-features", from: {}, to: { path: "^features/" } },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    doNotFollow: { path: "node_modules" },
    // Imports of types count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
