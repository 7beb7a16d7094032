import { InputError, messageOf, WorkError } from "../../engine/errors.js";
import { type Lock, tryLock } from "../ledger/lock.js";
import { lockNameOf, type Run, type StopReason } from "../ledger/runs.js";
import { manifestPath, writeManifest } from "../manifest/research-manifest.js";
import { setupOf } from "../manifest/setup.js";
import type { Study } from "../study/study.js";

/** An outside agent drives such a run, so the loop has nothing of it to resume. */
export const OUTSIDE_PROPOSER = "mcp";

/** A person's own modules. They are submitted again, not resumed. */
export const SUBMIT_PROPOSER = "submit";

/** Long enough to outlast someone who only looks at whether the run is alive. */
const LOCK_WAIT_MS = 500;

/** The run that this process works on. While it holds the run's lock, no other can resume it. */
export class LiveRun {
  readonly id: number;
  /** How many trials it may have in all. */
  readonly trials: number;
  readonly #study: Study;
  readonly #lock: Lock;
  readonly #startedAtS: number;

  private constructor(study: Study, id: number, proposer: string, trials?: number) {
    const { workspace, ledger, experiment, files, relatedFiles } = study;
    study.judge.data.refuseSyntheticMixture();
    const lock = tryLock(workspace, lockNameOf(id), LOCK_WAIT_MS);
    if (!lock) {
      throw new InputError(
        `Run ${id} of ${experiment.id} is still going in another process. Stop that one, or leave out --resume to start a second run.`,
      );
    }
    try {
      // A total given to an earlier start holds, until the experiment's own is edited.
      const last = ledger.runs.setups(id).at(-1);
      const given =
        trials ?? (last?.experiment.research.trials === experiment.research.trials ? last.trials : undefined);
      this.trials = given ?? experiment.research.trials;
      ledger.runs.start(id, proposer, {
        ...setupOf(experiment, files, relatedFiles),
        trials: given,
        warnings: study.warnings,
      });
    } catch (error) {
      lock.release();
      throw error;
    }
    this.id = id;
    this.#study = study;
    this.#lock = lock;
    this.#startedAtS = performance.now() / 1000 - this.record.seconds;
  }

  static start(study: Study, proposer: string, trials?: number): LiveRun {
    const { ledger, experiment, splits, key } = study;
    return ledger.transaction(() => {
      const splitsId = ledger.data.recordSplits(splits);
      const id = ledger.runs.create({ experimentId: experiment.id, study: key, splitsId, proposer });
      return new LiveRun(study, id, proposer, trials);
    });
  }

  /** Continues the experiment's latest run, if it has one. */
  static resume(study: Study, proposer: string, trials?: number): LiveRun | undefined {
    const { ledger, experiment, key } = study;
    const runs = ledger.runs
      .list()
      .filter(
        (run) =>
          run.experimentId === experiment.id && ![OUTSIDE_PROPOSER, SUBMIT_PROPOSER].includes(run.proposer),
      );
    const last = runs.findLast((run) => ledger.runs.stateOf(run) !== "running") ?? runs.at(-1);
    if (last && last.study !== key) {
      throw new InputError(
        `Run ${last.id} of ${experiment.id} had other data, splits, rows, targets, features or screen, so its figures would not compare. ` +
          "Put them back, or leave out --resume to start a new run.",
      );
    }
    return last && new LiveRun(study, last.id, proposer, trials);
  }

  get record(): Run {
    return this.#study.ledger.runs.get(this.id) as Run;
  }

  /** Of wall time, with that before any resumption. */
  get seconds(): number {
    return performance.now() / 1000 - this.#startedAtS;
  }

  get secondsLeft(): number {
    return 60 * (this.#study.experiment.research.max_minutes ?? Infinity) - this.seconds;
  }

  /** Keeps the time spent, so that a kill does not hand it back. */
  recordTime(): void {
    this.#study.ledger.runs.recordTime(this.id, this.seconds);
  }

  async writeManifest(): Promise<void> {
    const { workspace, ledger } = this.#study;
    await writeManifest(workspace, ledger, this.record).catch((cause: unknown) => {
      const fix =
        "Check the disk's free space and permissions. The ledger has every trial, and --resume writes it.";
      throw new WorkError(
        `${manifestPath(workspace, this.id)} cannot be written: ${messageOf(cause)}. ${fix}`,
        { cause },
      );
    });
  }

  async stop(because: StopReason): Promise<void> {
    try {
      this.#study.ledger.runs.stop(this.id, because, this.seconds);
      await this.writeManifest();
    } finally {
      this.#lock.release();
    }
  }
}
