import { WorkerLost } from "../jobs/executor.js";
import type { FeatureFailure } from "../replay/runtime/feature-failure.js";
import type { BoundFeature } from "../replay/runtime/feature-module.js";
import { planFeatures } from "../replay/runtime/feature-plan.js";
import { FeatureStuck } from "../replay/runtime/feature-stuck.js";
import type { ReplayBatch } from "../replay/runtime/replay-batch.js";
import type { ReplayRequest } from "../replay/runtime/replay-request.js";
import { WorkerHistory } from "./worker-history.js";
import type { LiveJob } from "./live-replay.task.js";
import { LiveWorker, type WorkerStep } from "./live-worker.js";
import type { WorkerReport } from "./worker-protocol.js";

/** Workers in a row that may be lost with no feature to blame. */
const MAX_UNEXPLAINED = 3;

type Loss = FeatureStuck | WorkerLost;
const isLoss = (error: unknown): error is Loss =>
  error instanceof FeatureStuck || error instanceof WorkerLost;

/**
 * A stream's replay, which outlives its worker. If a feature hangs or takes the worker down, another goes through
 * the journal without it, so that the other columns carry on with the values that they would have had.
 */
export class LiveReplay {
  readonly #job: Omit<LiveJob, "socket">;
  #history: WorkerHistory = new WorkerHistory();
  #request: ReplayRequest;
  #worker: LiveWorker | undefined;
  #report: WorkerReport = { anomalies: {}, failures: [] };

  constructor(job: Omit<LiveJob, "socket">) {
    this.#job = job;
    this.#request = job.request;
  }

  get report(): WorkerReport {
    return this.#report;
  }

  /** Undefined if the worker was lost and the journals do not reach back: each book must then begin again. */
  async ask(step: WorkerStep): Promise<ReplayBatch[] | undefined> {
    for (let unexplained = 0; ;) {
      try {
        this.#worker ??= await this.#startWorker(this.#request);
        const batches = await this.#worker.take(step);
        this.#report = this.#worker.report;
        this.#history.add(step);
        return batches;
      } catch (error) {
        if (!isLoss(error)) throw error;
        await this.#worker?.stop();
        this.#worker = undefined;
        const culprit = await this.#blame(error, step);
        if (culprit)
          this.#request = { ...this.#request, excluded: [...(this.#request.excluded ?? []), culprit] };
        else if (++unexplained === MAX_UNEXPLAINED) throw error;
        if (this.#history.isWhole) continue;
        this.#history.close();
        this.#history = new WorkerHistory();
        return undefined;
      }
    }
  }

  async close(): Promise<void> {
    this.#history.close();
    await this.#worker?.stop();
  }

  /** A worker that has been through the journals. */
  async #startWorker(request: ReplayRequest): Promise<LiveWorker> {
    const worker = await LiveWorker.start({ ...this.#job, request });
    try {
      for (const step of this.#history.steps()) await worker.take(step);
      return worker;
    } catch (error) {
      await worker.stop();
      throw error;
    }
  }

  /** Whoever runs when memory ends need not be who used it, so where it can be tried, a feature must fail alone. */
  async #blame(loss: Loss, step: WorkerStep): Promise<FeatureFailure | undefined> {
    const running = loss instanceof FeatureStuck ? loss.failure : undefined;
    if (running?.cause === "timeout" || !this.#history.isWhole) return running;

    const fails = async (features: readonly BoundFeature[]): Promise<boolean> => {
      let worker: LiveWorker | undefined;
      try {
        const columns = features.map((feature) => ({ name: feature.key, feature }));
        await (worker = await this.#startWorker({ ...this.#request, columns })).take(step);
        return false;
      } catch (error) {
        if (isLoss(error)) return true;
        throw error;
      } finally {
        await worker?.stop();
      }
    };
    // Inputs come before the features that use them, so they are cleared or blamed first.
    const search = async (suspects: readonly BoundFeature[]): Promise<BoundFeature | undefined> => {
      if (suspects.length === 0 || !(await fails(suspects))) return undefined;
      if (suspects.length === 1) return suspects[0];
      const half = Math.ceil(suspects.length / 2);
      return (await search(suspects.slice(0, half))) ?? search(suspects.slice(half));
    };
    const found = await search(planFeatures(this.#request.columns, this.#request.excluded ?? []).bound);
    if (!found) return running;
    return {
      key: found.key,
      id: found.module.id,
      cause: "memory",
      message: running?.message ?? loss.message,
    };
  }
}
