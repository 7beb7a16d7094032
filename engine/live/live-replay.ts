import type { RecordChunk } from "../data/records/record.js";
import { WorkerLost } from "../jobs/executor.js";
import type { FeatureFailure } from "../replay/runtime/feature-failure.js";
import type { BoundFeature } from "../replay/runtime/feature-module.js";
import { planFeatures } from "../replay/runtime/feature-plan.js";
import { FeatureStuck } from "../replay/runtime/feature-stuck.js";
import type { ReplayBatch } from "../replay/runtime/replay-batch.js";
import type { ReplayRequest } from "../replay/runtime/replay-request.js";
import { Journal } from "./journal.js";
import { LiveWorker } from "./live-worker.js";
import type { FeedBook } from "./receiver.js";
import type { Ask, WorkerReport } from "./worker-protocol.js";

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
  readonly #book: FeedBook;
  readonly #journal: Journal = new Journal();
  #request: ReplayRequest;
  #worker: LiveWorker | undefined;
  #report: WorkerReport = { anomalies: {}, failures: [] };
  /** The last ask, if it was for rows by the clock. */
  #passed: Ask | undefined;

  constructor(book: FeedBook, request: ReplayRequest) {
    this.#book = book;
    this.#request = request;
  }

  get report(): WorkerReport {
    return this.#report;
  }

  /** Undefined if the worker was lost and the journal does not reach back: the next records must begin a book. */
  async ask(ask: Ask, records?: RecordChunk): Promise<ReplayBatch[] | undefined> {
    for (let unexplained = 0; ;) {
      try {
        this.#worker ??= await this.#startWorker(this.#request);
        const batches = await this.#worker.ask(ask, records);
        this.#report = this.#worker.report;
        this.#passed = ask.type === "time" ? ask : undefined;
        if (records) this.#journal.append(records);
        return batches;
      } catch (error) {
        if (!isLoss(error)) throw error;
        await this.#worker?.stop();
        this.#worker = undefined;
        const culprit = await this.#blame(error, ask, records);
        if (culprit)
          this.#request = { ...this.#request, excluded: [...(this.#request.excluded ?? []), culprit] };
        else if (++unexplained === MAX_UNEXPLAINED) throw error;
        if (!this.#journal.isWhole) return undefined;
      }
    }
  }

  async close(): Promise<void> {
    this.#journal.close();
    await this.#worker?.stop();
  }

  /** A worker that has been through the journal. */
  async #startWorker(request: ReplayRequest): Promise<LiveWorker> {
    const worker = await LiveWorker.start({ book: this.#book, request });
    try {
      for (const piece of this.#journal.pieces()) await worker.ask({ type: "records" }, piece);
      if (this.#passed && this.#journal.isWhole) await worker.ask(this.#passed);
      return worker;
    } catch (error) {
      await worker.stop();
      throw error;
    }
  }

  /** Whoever runs when memory ends need not be who used it, so where it can be tried, a feature must fail alone. */
  async #blame(loss: Loss, ask: Ask, records?: RecordChunk): Promise<FeatureFailure | undefined> {
    const running = loss instanceof FeatureStuck ? loss.failure : undefined;
    if (running?.cause === "timeout" || !this.#journal.isWhole) return running;

    const fails = async (features: readonly BoundFeature[]): Promise<boolean> => {
      let worker: LiveWorker | undefined;
      try {
        const columns = features.map((feature) => ({ name: feature.key, feature }));
        await (worker = await this.#startWorker({ ...this.#request, columns })).ask(ask, records);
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
