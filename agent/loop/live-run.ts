import { InputError, messageOf, WorkError } from "../../engine/errors.js";
import { type Lock, tryLock } from "../ledger/lock.js";
import { lockNameOf, type Run, type StopReason } from "../ledger/runs.js";
import { manifestPath, writeManifest } from "../manifest/research-manifest.js";
import { setupOf } from "../manifest/setup.js";
import type { Study } from "../study/study.js";

/** An outside agent drives such a run, so the loop has nothing of it to resume. */
export const SESSION_PROPOSER = "mcp";

/** Long enough to outlast someone who only looks at whether the run is alive. */
const LOCK_WAIT_MS = 500;

/** The run that this process works on. While it holds the run's lock, no other can resume it. */
export class LiveRun {
  readonly id: number;
  readonly #study: Study;
  readonly #lock: Lock;
  readonly #startedAtS: number;

  private constructor(study: Study, id: number, proposer: string) {
    const { workspace, ledger, experiment, files } = study;
    const lock = tryLock(workspace, lockNameOf(id), LOCK_WAIT_MS);
    if (!lock) {
      throw new InputError(
        `Run ${id} of ${experiment.id} is still going in another process. Stop that one, or leave out --resume to start a second run.`,
      );
    }
    try {
      ledger.runs.start(id, proposer, setupOf(experiment, files));
    } catch (error) {
      lock.release();
      throw error;
    }
    this.id = id;
    this.#study = study;
    this.#lock = lock;
    this.#startedAtS = performance.now() / 1000 - this.record.seconds;
  }

  static start(study: Study, proposer: string): LiveRun {
    const { ledger, experiment, splits, key } = study;
    return ledger.transaction(() => {
      const splitsId = ledger.data.recordSplits(splits);
      const id = ledger.runs.create({ experimentId: experiment.id, study: key, splitsId, proposer });
      return new LiveRun(study, id, proposer);
    });
  }

  /** Continues the experiment's latest run, if it has one. */
  static resume(study: Study, proposer: string): LiveRun | undefined {
    const { ledger, experiment, key } = study;
    const runs = ledger.runs
      .list()
      .filter((run) => run.experimentId === experiment.id && run.proposer !== SESSION_PROPOSER);
    const last = runs.findLast((run) => ledger.runs.stateOf(run) !== "running") ?? runs.at(-1);
    if (last && last.study !== key) {
      throw new InputError(
        `Run ${last.id} of ${experiment.id} had other data, splits, rows, targets, features or screen, so its figures would not compare. ` +
          "Put them back, or leave out --resume to start a new run.",
      );
    }
    return last && new LiveRun(study, last.id, proposer);
  }

  get record(): Run {
    return this.#study.ledger.runs.get(this.id) as Run;
  }

  /** Of wall time, with that before any resumption. */
  get seconds(): number {
    return performance.now() / 1000 - this.#startedAtS;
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
