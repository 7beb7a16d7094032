import { join } from "node:path";
import { InputError } from "../../engine/errors.js";
import { FEATURE_ID, FEATURE_ID_RULE } from "../../engine/registry/declaration.js";
import type { FeatureModule } from "../../engine/replay/runtime/feature-module.js";
import type { Registry } from "../../engine/registry/registry.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import { Gatekeeper } from "../../sandbox/gatekeeper.js";
import { openRegistry } from "../../sandbox/open-registry.js";
import * as files from "../promotion/registry-files.js";
import { describeFinding } from "../../sandbox/findings/verdict.js";
import type { Decision } from "../ledger/decisions.js";
import type { Ledger } from "../ledger/ledger.js";
import { hashOfFile, stage, stagedPath, stageOwnFeature, unstage } from "../promotion/staging.js";
import { decide, type DecisionOptions, type DecisionContext } from "./decision-context.js";
import { commitDecision } from "./commit-decision.js";
import { pendingTrial, subjectOf } from "./pending.js";

export interface ApprovalOptions extends DecisionOptions {
  /** The hash of the source that the person saw, or its first 8 or more digits. No other is approved. */
  readonly sourceHash?: string;
}

/** Promotes a candidate that passed validation. `candidate` is its trial's number or its feature's id. */
export function approve(
  context: DecisionContext,
  candidate: number | string,
  options: ApprovalOptions = {},
): Promise<Decision> {
  const { workspace, executor } = context;
  return decide(context, options, async (ledger, signature) => {
    const trial = pendingTrial(ledger, candidate);
    const refuse = (cause: string): InputError =>
      new InputError(`Cannot approve trial ${trial.id}. ${cause}`);
    const { sourceHash = trial.sourceHash } = options;
    if (sourceHash.length < 8 || !trial.sourceHash.startsWith(sourceHash.toLowerCase())) {
      throw refuse(`Its source has the hash ${trial.sourceHash}, not the one given. Look at it again.`);
    }
    const staged = stagedPath(workspace, trial.id);
    if (((await hashOfFile(staged)) ?? trial.sourceHash) !== trial.sourceHash) {
      throw refuse(
        `${staged} has changed since it was measured, so the evidence is not about it. ` +
          "Move that file away to approve the original, or promote the edit with `touchstone assess --promote`.",
      );
    }
    const registry = await openRegistry(workspace, executor);
    const verdict = await new Gatekeeper({ executor, registry }).assess(trial.source);
    if (!verdict.accepted) {
      throw refuse(`The gatekeeper now refuses it:\n${verdict.findings.map(describeFinding).join("\n")}`);
    }
    const decision = await commitDecision(
      ledger,
      { kind: "approve", ...subjectOf(trial), ...signature },
      () => files.promote(workspace, registry, verdict.module),
    );
    await unstage(workspace, trial.id, trial.sourceHash);
    return decision;
  });
}

/** Promotes a person's own module, which the gatekeeper has accepted and no trial has measured. Returns its path. */
export async function adopt(
  context: DecisionContext,
  registry: Registry,
  module: FeatureModule,
): Promise<string> {
  const { id: featureId, hypothesis, sourceHash } = module;
  let path = "";
  await decide(context, {}, (ledger, signature) =>
    commitDecision(ledger, { kind: "approve", featureId, hypothesis, sourceHash, ...signature }, async () => {
      path = await files.promote(context.workspace, registry, module);
    }),
  );
  return path;
}

export function reject(
  context: DecisionContext,
  candidate: number | string,
  options: Required<DecisionOptions>,
): Promise<Decision> {
  return decide(context, options, (ledger, signature) => {
    if (!signature.reason)
      throw new InputError("A rejection needs a reason, which later prompts will carry.");
    const trial = pendingTrial(ledger, candidate);
    return commitDecision(ledger, { kind: "reject", ...subjectOf(trial), ...signature }, () =>
      unstage(context.workspace, trial.id, trial.sourceHash),
    );
  });
}

/** Takes any feature out of the registry, a built-in one too. Its file and its id are kept. */
export function retire(
  context: DecisionContext,
  featureId: string,
  options: DecisionOptions = {},
): Promise<Decision> {
  const { workspace, executor } = context;
  return decide(context, options, async (ledger, signature) => {
    const registry = await openRegistry(workspace, executor);
    const module = registry.list().find((entry) => entry.module.id === featureId)?.module;
    const subject = {
      featureId,
      hypothesis: module?.hypothesis ?? "",
      sourceHash: module?.sourceHash ?? sha256(""),
      trialId: lastChangeOf(ledger, featureId)?.trialId,
    };
    return await commitDecision(ledger, { kind: "retire", ...subject, ...signature }, () =>
      files.retireFile(workspace, registry, featureId),
    );
  });
}

export function restore(
  context: DecisionContext,
  featureId: string,
  options: DecisionOptions = {},
): Promise<Decision> {
  const { workspace } = context;
  return decide(context, options, async (ledger, signature) => {
    if (!FEATURE_ID.test(featureId)) {
      throw new InputError(`${JSON.stringify(featureId)} is not a feature id. ${FEATURE_ID_RULE}`);
    }
    const last = lastChangeOf(ledger, featureId);
    const kept = await hashOfFile(join(workspace.features, "retired", `${featureId}.ts`));
    const subject = {
      featureId,
      hypothesis: last?.hypothesis ?? "",
      sourceHash: last?.sourceHash ?? kept ?? sha256(""),
      trialId: last?.trialId,
    };
    return await commitDecision(ledger, { kind: "restore", ...subject, ...signature }, () =>
      files.restoreFile(workspace, featureId),
    );
  });
}

/** Takes a decision back: the one given, or else the latest in force. The record keeps both. */
export function undo(
  context: DecisionContext,
  decisionId?: number,
  options: DecisionOptions = {},
): Promise<Decision> {
  return decide(context, options, (ledger, signature) => {
    const standing = ledger.decisions.standing();
    const target = standing.findLast(({ id }) => decisionId === undefined || id === decisionId);
    if (!target) {
      const which = decisionId === undefined ? "No decision is" : `Decision ${decisionId} is not`;
      throw new InputError(`${which} in force, so there is nothing to undo.`);
    }
    const { id, featureId, hypothesis, sourceHash, trialId } = target;
    const later = target.kind === "reject" ? target : lastChangeOf(ledger, featureId);
    if (later && later.id !== id) {
      throw new InputError(
        `Decision ${later.id} (${later.kind} ${featureId}) came after ${id}. Undo it first.`,
      );
    }
    const subject = { featureId, hypothesis, sourceHash, trialId };
    return commitDecision(ledger, { kind: "undo", undoes: id, ...subject, ...signature }, () =>
      reverse(context, ledger, target),
    );
  });
}

async function reverse(
  { workspace, executor }: DecisionContext,
  ledger: Ledger,
  decision: Decision,
): Promise<void> {
  const { kind, featureId, sourceHash, trialId } = decision;
  if (kind === "retire") return files.restoreFile(workspace, featureId);
  if (kind === "restore")
    return void (await files.retireFile(workspace, await openRegistry(workspace, executor), featureId));
  if (kind === "approve") {
    const dependents = (await openRegistry(workspace, executor)).dependents(featureId);
    if (dependents.length > 0) {
      throw new InputError(`${featureId} is used by ${dependents.join(", ")}. Retire those first.`);
    }
    if (trialId === undefined) await stageOwnFeature(workspace, featureId, sourceHash);
    await files.withdraw(workspace, featureId, sourceHash);
  }
  if (trialId !== undefined && !(await hashOfFile(stagedPath(workspace, trialId)))) {
    await stage(workspace, trialId, ledger.texts.get(sourceHash));
  }
}

/** The latest decision in force that moved this feature's file. */
function lastChangeOf(ledger: Ledger, featureId: string): Decision | undefined {
  return ledger.decisions
    .standing()
    .findLast((past) => past.featureId === featureId && past.kind !== "reject");
}
