import { appendFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { withExecutor } from "../../analysis/harness/with-executor.js";
import { type LivePlan, LiveSession } from "../../analysis/live/live-session.js";
import { liveFolder, type LiveStatus } from "../../analysis/live/live-status.js";
import type { LiveUpdate } from "../../analysis/live/live-update.js";
import { planForecast } from "../../analysis/models/forecast-columns.js";
import { InputError, messageOf } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { clockOf, readOptionsOf, windowOf } from "../../engine/experiment/row-request.js";
import type { Executor } from "../../engine/jobs/executor.js";
import { parseSource } from "../../engine/live/sources/parse-source.js";
import { pipedSource } from "../../engine/live/sources/piped.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { makeFolder } from "../../engine/storage/files.js";
import { isUrl } from "../../engine/storage/list-files.js";
import type { Workspace } from "../../engine/workspace.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import { savedModel } from "../forecast/saved-model.js";

const STATUS_MS = 1000;

export interface LiveOptions {
  /** What `--from` takes, or the bytes themselves. */
  readonly from: string | AsyncIterable<Uint8Array>;
  /** For a file: how many times its own speed, up to `Infinity`. Default: 1. */
  readonly speed?: number;
  /** The folder to save the stream in. */
  readonly record?: string;
  readonly paper?: boolean;
  /** Default: 10. */
  readonly staleAfterS?: number;
  /** How long to keep trying a lost connection. Default: 600. */
  readonly retryForS?: number;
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
  const registry = await openRegistry(workspace, executor);
  const columns = registry.columns(experiment.features);
  const leftOut = experiment.features ? [] : registry.problems;
  const warnings = leftOut.map(({ path, reasons }) => `${path} was left out. ${reasons.join(" ")}`);
  const model = await savedModel(workspace, experiment);
  let forecast;
  try {
    forecast = model && planForecast(model, columns, registry);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`There is no forecast. ${error.message}`);
  }
  const trading = paper ? await (await import("../forecast/paper-plan.js")).paperPlan(study) : undefined;
  return { columns, forecast, paper: trading, warnings: [...warnings, ...(trading?.warnings ?? [])] };
}

/** Gets an experiment's features, saved forecast and strategy ready for a stream. */
export async function openLive(
  experiment: Experiment,
  workspace: Workspace,
  options: LiveOptions,
): Promise<OpenLive> {
  const { from, speed, paper = false, staleAfterS = 10, retryForS = 600, signal } = options;
  if (![speed ?? 1, staleAfterS, retryForS].every((value) => value > 0))
    throw new InputError("The speed, the time to go stale and the time to retry for must each be above 0.");
  if (isUrl(options.record ?? ""))
    throw new InputError("A recording needs a folder on this machine, and not a URL.");
  const source = typeof from === "string" ? parseSource(from, speed) : pipedSource(from, "the stream");
  const { warnings, ...signals } = await withExecutor(
    undefined,
    (executor) => signalsOf({ experiment, workspace, executor, signal }, paper),
    { cacheDirectory: workspace.cache },
  );
  const session = new LiveSession({
    ...{ experiment: experiment.id, source, staleAfterS, retryForS, ...signals },
    read: readOptionsOf(experiment),
    // The strategy was fitted on research's rows, which differ from `run`'s where there is no `sample`.
    clock: clockOf(experiment, paper ? "research" : "run"),
    window: windowOf(experiment),
    record: options.record === undefined ? undefined : resolve(options.record),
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
