import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { Neighbour } from "../analysis/statistics/figures.js";
import { InputError } from "../engine/errors.js";
import { installedPath, VERSION } from "../engine/installation.js";
import { datasetOfRun } from "./data/datasets.js";
import type { FeatureScopes } from "./data/feature-scopes.js";
import type { Simulations } from "./market/simulated.js";
import type { ModelView } from "./model/model-view.js";
import { Results } from "./results.js";
import type { TearSheet } from "./sheet/tear-sheet.js";
import { type HealthView, healthView } from "./views/health.js";
import { type RunView, runView } from "./views/run.js";
import { type Subject, trialSubject } from "./views/subject.js";

export interface ReportedFeature {
  readonly subject: Subject;
  /** Absent if the data could not be read, and then `problem` says why. */
  readonly drawn?: { readonly sheet: TearSheet; readonly nearest: readonly Neighbour[] };
  readonly problem?: string;
}

/** A run, with each candidate that passed validation. It holds no prompt, reply or market data. */
export interface Report {
  readonly writtenAt: string;
  readonly version: string;
  readonly run: RunView;
  /** Of the features held when it was written, on the run's data. Absent if `modelProblem` says why. */
  readonly model?: ModelView;
  readonly trading?: Simulations;
  readonly health?: HealthView;
  readonly modelProblem?: string;
  /** The run's, and any that its data gives now. */
  readonly warnings: readonly string[];
  readonly features: readonly ReportedFeature[];
}

export async function gatherReport(
  scopes: FeatureScopes,
  runId?: number,
  results: Results = new Results(scopes),
): Promise<Report> {
  const run = runView(scopes.workspace, runId);
  const features: ReportedFeature[] = [];
  for (const { id } of run.trials.filter(({ outcome }) => outcome === "passed")) {
    const whole = await trialSubject(scopes.workspace, await scopes.registry(), id);
    const subject = { ...whole, prompt: undefined, reply: undefined, steps: undefined };
    try {
      const scope = await scopes.open({ trial: id });
      features.push({
        subject,
        drawn: { sheet: await results.sheet(scope), nearest: await results.nearest(scope) },
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      features.push({ subject, problem: error.message });
    }
  }
  const model = await gatherModel(scopes, results, run.summary.run);
  const warnings = [...new Set([...run.summary.warnings, ...(model.model?.warnings ?? [])])];
  return { writtenAt: new Date().toISOString(), version: VERSION, run, ...model, warnings, features };
}

async function gatherModel(
  scopes: FeatureScopes,
  { models }: Results,
  runId: number,
): Promise<Pick<Report, "model" | "trading" | "health" | "modelProblem">> {
  try {
    const model = await models.model(datasetOfRun(runId));
    const { simulations, problems } = await models.trading(datasetOfRun(runId));
    // Stored ones name paths, and a report goes to other people.
    const health = healthView((await scopes.dataset(datasetOfRun(runId))).data);
    return {
      model,
      health,
      trading: { simulations: simulations.filter(({ name }) => name === ""), problems },
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { modelProblem: error.message };
  }
}

/** One file, whose policy lets it run its own script and fetch nothing. */
export async function reportHtml(report: Report): Promise<string> {
  const built = (file: string): Promise<string> => readFile(installedPath("dist", "page", file), "utf8");
  const [script, style] = await Promise.all([built("report.js"), built("style.css")]);
  const allow = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const policy = `default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}; base-uri 'none'; form-action 'none'`;
  // With no `<` left in it, no text can close the element.
  const data = JSON.stringify(report).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Touchstone run ${report.run.summary.run}</title>
<style>${style}</style>
</head>
<body>
<noscript>This report draws itself with a script. Open it in a browser that allows one.</noscript>
<script type="application/json" id="report">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
