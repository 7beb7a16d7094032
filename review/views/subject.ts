import { diffLines } from "diff";
import type { TrialFinding } from "../../agent/proposers/history.js";
import type { Step } from "../../agent/ledger/episodes.js";
import { Ledger } from "../../agent/ledger/ledger.js";
import type { Status, TrialDetail } from "../../agent/ledger/trial.js";
import { hashOfFile, stagedPath } from "../../agent/promotion/staging.js";
import type { Evidence } from "../../analysis/evidence/evidence.js";
import type { Params } from "../../engine/replay/runtime/feature-module.js";
import type { Registry } from "../../engine/registry/registry.js";
import type { Workspace } from "../../engine/workspace.js";
import { type DecisionRow, decisionRows } from "./decisions.js";
import { NotFound } from "./not-found.js";
import { type FeatureStatus, registryView } from "./registry.js";
import { type TrialRow, trialRow } from "./rows.js";

export interface Difference {
  readonly title: string;
  readonly lines: readonly { readonly mark: "+" | "-" | " "; readonly text: string }[];
}

/** What a feature's page is about: a trial's candidate, or a feature of the registry. */
export interface Subject {
  readonly name: string;
  readonly status: Status | FeatureStatus;
  readonly hypothesis: string;
  readonly reference?: string;
  readonly params: Params;
  readonly source: string;
  readonly sourceHash: string;
  readonly differences: readonly Difference[];
  readonly findings: readonly TrialFinding[];
  readonly decisions: readonly DecisionRow[];
  /** Whether its code may be run to draw it. */
  readonly runnable: boolean;
  /** Its staged file, or its file in the registry, is no longer the source that was measured. */
  readonly edited?: boolean;
  readonly trial?: TrialRow;
  readonly evidence?: Evidence;
  readonly prompt?: string;
  readonly reply?: string;
  /** The conversation in which a model handed it in. */
  readonly steps?: readonly Step[];
}

export function trialDetail(ledger: Ledger, id: number): TrialDetail {
  const trial = ledger.trials.detail(id);
  if (!trial) throw new NotFound(`There is no trial ${id}, or it is still being measured.`);
  return trial;
}

export async function trialSubject(workspace: Workspace, registry: Registry, id: number): Promise<Subject> {
  const subject = Ledger.read(workspace, (ledger): Subject => {
    const trial = trialDetail(ledger, id);
    const { status, source, sourceHash, findings, evidence, prompt, reply, feature, proposedSource } = trial;
    const episode = ledger.episodes.ofTrial(id);
    const earlier = trial.parents.map((parent) => [`trial ${parent}`, ledger.trials.get(parent)?.source]);
    if (proposedSource !== source) earlier.push(["as proposed", proposedSource]);
    return {
      ...{ status, source, sourceHash, findings, evidence, prompt, reply },
      steps: episode && ledger.episodes.steps(episode.id).map((step) => ({ ...step, echo: undefined })),
      name: feature?.id ?? `trial ${id}`,
      hypothesis: feature?.hypothesis ?? "",
      params: feature?.params ?? {},
      differences: earlier.flatMap(([title, before]) =>
        title && before ? [differ(title, before, source)] : [],
      ),
      decisions: decisionRows(ledger).filter(({ trialId }) => trialId === id),
      runnable: trial.outcome !== "rejected",
      trial: trialRow(ledger, trial),
    };
  });
  const onDisk =
    subject.status === "pending"
      ? await hashOfFile(stagedPath(workspace, id))
      : subject.status === "promoted"
        ? registry.get(subject.name)?.sourceHash
        : undefined;
  return { ...subject, edited: onDisk !== undefined && onDisk !== subject.sourceHash };
}

export async function featureSubject(workspace: Workspace, registry: Registry, id: string): Promise<Subject> {
  const row = (await registryView(workspace, registry)).features.find((feature) => feature.id === id);
  if (!row) throw new NotFound(`No feature "${id}" is registered or retired.`);
  if (row.trial) return trialSubject(workspace, registry, row.trial.id);
  const module = registry.get(id);
  return {
    name: id,
    status: row.status,
    hypothesis: row.hypothesis,
    reference: module?.reference,
    params: module?.params ?? {},
    source: module?.source ?? "",
    sourceHash: module?.sourceHash ?? "",
    differences: [],
    findings: [],
    decisions: Ledger.read(workspace, decisionRows).filter(({ featureId }) => featureId === id),
    runnable: module !== undefined,
  };
}

function differ(title: string, before: string, after: string): Difference {
  const lines = diffLines(before, after, { stripTrailingCr: true }).flatMap(({ added, removed, value }) => {
    const mark = added ? "+" : removed ? "-" : " ";
    return value
      .replace(/\n$/, "")
      .split("\n")
      .map((text) => ({ mark, text }) as const);
  });
  return { title, lines };
}
