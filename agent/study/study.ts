import { Judge } from "../../analysis/evidence/judge.js";
import type { Splits } from "../../analysis/splits/splits.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import {
  type DataDetail,
  FULL_DETAIL,
  needsMoreThan,
  readDetail,
} from "../../engine/data/records/data-detail.js";
import { withBookStream } from "../../engine/rows/with-book-stream.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import type { Executor } from "../../engine/jobs/executor.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { Workspace } from "../../engine/workspace.js";
import { Gatekeeper } from "../../sandbox/gatekeeper.js";
import type { History } from "../proposers/history.js";
import { BaselineTracker } from "./baseline-tracker.js";
import { inheritedRun, studyKeyOf } from "./study-key.js";
import { AUTOMATIC } from "../ledger/decisions.js";
import { Ledger } from "../ledger/ledger.js";
import { pastTrialOf, type Trial } from "../ledger/trial.js";
import type { Baseline } from "../manifest/baseline.js";
import { listRelatedFiles, mapRelated } from "../manifest/related-files.js";
import { type HashedFile, hashFiles } from "../manifest/setup.js";

/** A history is bounded, so that the thousandth trial costs what the five-hundredth does. */
const RECENT_TRIALS = 400;
const BEST_TRIALS = 50;
const RECENT_OBJECTIONS = 20;

export interface StudyOptions {
  readonly experiment: Experiment;
  readonly workspace: Workspace;
  readonly executor: Executor;
  /** Ends whatever the study is doing. */
  readonly signal?: AbortSignal;
}

/** An experiment, opened for research: its data split, and the parts that every trial needs. */
export interface Study extends StudyOptions {
  /** Equal for studies whose figures are comparable. They share one history. */
  readonly key: string;
  readonly ledger: Ledger;
  readonly baselines: BaselineTracker;
  readonly registry: Registry;
  readonly gatekeeper: Gatekeeper;
  readonly judge: Judge;
  readonly splits: Splits;
  readonly files: readonly HashedFile[];
  /** By book, for those that have files of their own. */
  readonly relatedFiles?: Readonly<Record<string, readonly HashedFile[]>>;
  /** What the data can show. */
  readonly detail: DataDetail;
  /** For people only: some are about the test split's files. */
  readonly warnings: readonly string[];
  baseline(): Promise<Baseline>;
  /** The finished trials that a history is made from. */
  trials(): Trial[];
  history(trials?: readonly Trial[]): History;
  close(): void;
}

/** Starts no run. The caller closes the study, and then the executor. */
export async function openStudy(options: StudyOptions): Promise<Study> {
  const { experiment, workspace, executor, signal } = options;
  const listed = await listDataFiles(experiment);
  const related = await listRelatedFiles(experiment);
  const ledger = Ledger.open(workspace);
  try {
    const baselines = await BaselineTracker.open({ experiment, workspace, executor, ledger });
    const named = baselines.registry.columns(experiment.features);
    const files = await hashFiles(listed, signal);
    const relatedFiles = await mapRelated(related, (own) => hashFiles(own, signal));
    const allFiles = [...files, ...Object.values(relatedFiles ?? {}).flat()];
    const inherited = inheritedRun(ledger, experiment, allFiles);
    const judge = await Judge.open({
      experiment,
      files: listed,
      relatedFiles: related,
      executor,
      earlier: ledger.data.splits(),
      seals: ledger.data.sealed(),
      splits: inherited?.splits,
      signal,
    });
    const first = judge.data.requests("train", []).at(0);
    const detail = (first && (await withBookStream(first.request, readDetail))) ?? FULL_DETAIL;
    const key = inherited?.study ?? studyKeyOf(judge.data, allFiles);
    const trials = (): Trial[] => ledger.trials.memorable(key, RECENT_TRIALS, BEST_TRIALS);
    return {
      ...{ experiment, workspace, executor, signal, key, ledger, baselines, judge, files, detail, trials },
      relatedFiles,
      get registry() {
        return baselines.registry;
      },
      gatekeeper: new Gatekeeper({ executor, registry: () => baselines.registry }),
      splits: judge.splits,
      warnings: [...leftOut(baselines.registry, named, detail), ...judge.warnings],
      baseline: () => baselines.baseline(key, detail),
      history: (known = trials()) => historyOf(known, baselines.registry, ledger),
      close: () => ledger.close(),
    };
  } catch (error) {
    ledger.close();
    throw error;
  }
}

function leftOut({ problems }: Registry, named: readonly FeatureColumn[], detail: DataDetail): string[] {
  const broken = problems.map(
    ({ path, reasons }) => `${path} was left out of the baseline. ${reasons.join(" ")}`,
  );
  const starved = named.filter(({ feature }) => needsMoreThan(detail, feature)).map(({ name }) => name);
  if (starved.length === 0) return broken;
  return [
    ...broken,
    `The data has only price levels, so these features, which need orders, are left out of the baseline: ${starved.join(", ")}.`,
  ];
}

function historyOf(trials: readonly Trial[], registry: Registry, ledger: Ledger): History {
  const standing = ledger.decisions.standing();
  const objections = standing.flatMap(({ id, kind, featureId, hypothesis, reason, who }) => {
    const isRestored = standing.some(
      (later) => later.id > id && later.kind === "restore" && later.featureId === featureId,
    );
    const objects = kind === "reject" || (kind === "retire" && !isRestored);
    return objects && reason && who !== AUTOMATIC ? [{ featureId, hypothesis, reason }] : [];
  });
  return {
    trials: trials.map(pastTrialOf),
    registry: registry.list().map(({ module }) => module),
    objections: objections.slice(-RECENT_OBJECTIONS),
  };
}
