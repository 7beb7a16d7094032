import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { withExecutor } from "../../analysis/harness/with-executor.js";
import { type LivePlan, LiveSession } from "../../analysis/live/live-session.js";
import { liveFolder, type LiveStatus } from "../../analysis/live/live-status.js";
import type { LiveUpdate } from "../../analysis/live/live-update.js";
import { planForecast } from "../../analysis/models/forecast-columns.js";
import { refusePool } from "../../analysis/pools/refuse-pool.js";
import { InputError, messageOf } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { clockOf, windowOf } from "../../engine/experiment/row-request.js";
import type { Executor } from "../../engine/jobs/executor.js";
import { planFeatures } from "../../engine/replay/runtime/feature-plan.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { makeFolder } from "../../engine/storage/files.js";
import type { Workspace } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { requestedModel, savedModel } from "../forecast/saved-model.js";
import { type LiveBookOptions, liveBooks } from "./live-books.js";

const STATUS_MS = 1000;

export interface LiveOptions extends LiveBookOptions {
  readonly paper?: boolean;
  /** Default: 10. */
  readonly staleAfterS?: number;
  /** Ends the stream cleanly, after its last rows. */
  readonly signal?: AbortSignal;
}

export interface OpenLive {
  /** Of the rows' `features`: `run`'s columns, then any forecasts. */
  readonly names: readonly string[];
  /** Where paper fills are appended, as JSON Lines. */
  readonly fillsPath?: string;
  status(): LiveStatus;
  /** Starts the stream. Each turn gives all that has waited. */
  updates(): AsyncGenerator<LiveUpdate[]>;
}

type Signals = Pick<LivePlan, "columns" | "forecast" | "paper"> & { readonly warnings: readonly string[] };

async function signalsOf(
  study: { experiment: Experiment; workspace: Workspace; executor: Executor; signal?: AbortSignal },
  paper: boolean,
): Promise<Signals> {
  const { experiment, workspace, executor } = study;
  refusePool(experiment, "A live stream follows");
  const registry = await openRegistry(workspace, executor);
  const columns = registry.columns(experiment.features);
  const leftOut = experiment.features ? [] : registry.problems;
  const warnings = leftOut.map(({ path, reasons }) => `${path} was left out. ${reasons.join(" ")}`);
  const requested = await requestedModel(workspace, experiment);
  const model = requested ?? (await savedModel(workspace, experiment));
  let forecast;
  try {
    forecast = model && planForecast(model, columns, registry);
  } catch (error) {
    if (requested || !(error instanceof InputError)) throw error;
    warnings.push(`There is no forecast. ${error.message}`);
  }
  const trading = paper ? await (await import("../forecast/paper-plan.js")).paperPlan(study) : undefined;
  // Under `forecast:`, `run` also writes the features that only the model needs.
  const shown = (requested && forecast?.columns) ?? columns;
  return { columns: shown, forecast, paper: trading, warnings: [...warnings, ...(trading?.warnings ?? [])] };
}

/** Gets an experiment's features, saved forecast and strategy ready for a stream. */
export async function openLive(
  experiment: Experiment,
  workspace: Workspace,
  options: LiveOptions,
): Promise<OpenLive> {
  const { speed = 1, retryForS = 1, paper = false, staleAfterS = 10, signal } = options;
  if (![speed, staleAfterS, retryForS].every((value) => value > 0))
    throw new InputError("The speed, the time to go stale and the time to retry for must each be above 0.");
  const { warnings, ...signals } = await withExecutor(
    undefined,
    (executor) => signalsOf({ experiment, workspace, executor, signal }, paper),
    { cacheDirectory: workspace.cache },
  );
  const replayed = [...(signals.forecast ?? signals).columns, ...(signals.paper?.columns ?? [])];
  const session = new LiveSession({
    ...{ experiment: experiment.id, staleAfterS, ...signals },
    ...liveBooks(experiment, planFeatures(replayed, []).related, options),
    // The strategy was fitted on research's rows, which differ from `run`'s where there is no `sample`.
    clock: clockOf(experiment, paper ? "research" : "run"),
    window: windowOf(experiment),
  });

  const stamp = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
  const fillsPath = paper ? join(workspace.runs, `${experiment.id}-paper-${stamp}.jsonl`) : undefined;
  if (paper) await makeFolder(workspace.runs);
  function keepFill(update: LiveUpdate): void {
    if (!fillsPath || !("fill" in update)) return;
    appendFileSync(
      fillsPath,
      `${JSON.stringify({ ...update.fill, ts_recv: String(update.fill.ts_recv) })}\n`,
    );
  }

  async function* updates(): AsyncGenerator<LiveUpdate[]> {
    const warn = (message: string): LiveUpdate => ({ notice: { kind: "warning", message } });
    if (warnings.length > 0) yield warnings.map(warn);
    const path = join(liveFolder(workspace), `${experiment.id}.json`);
    let unsaved: string | undefined;
    let saving = Promise.resolve();
    const save = (): Promise<void> =>
      (saving = saving
        .then(() => writeFileAtomically(path, JSON.stringify(session.status())))
        .catch((error: unknown) => void (unsaved = messageOf(error))));
    const timer = setInterval(() => void save(), STATUS_MS).unref();
    try {
      yield* session.updates(signal, keepFill);
    } finally {
      clearInterval(timer);
      await save();
    }
    if (unsaved !== undefined) yield [warn(`The review page was not kept up to date (${unsaved}).`)];
  }
  return { names: session.names, fillsPath, status: () => session.status(), updates };
}
