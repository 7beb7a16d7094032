import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { RecordChunk } from "../data/records/record.js";
import { WorkerProcess } from "../jobs/worker-process.js";
import type { ReplayBatch } from "../replay/runtime/replay-batch.js";
import { Frames } from "./frames.js";
import type { LiveJob } from "./live-replay.task.js";
import type { RelatedPiece } from "./related-queue.js";
import {
  type Ask,
  type RelatedRecords,
  type WorkerReply,
  unpackLiveBatch,
  type WorkerReport,
} from "./worker-protocol.js";

const TASK = "engine/live/live-replay";
/** A socket's path must fit in about 100 bytes. */
const MAX_FOLDER_BYTES = 60;

/** The related books' records that have become due, and then what to do. */
export interface WorkerStep {
  readonly related: readonly RelatedPiece[];
  readonly ask?: Ask;
  readonly records?: RecordChunk;
}

/** A worker process like any other, with no secrets and a cap on its memory, that is sent its records as they come. */
export class LiveWorker {
  /** The latest that it has sent. */
  report: WorkerReport = { anomalies: {}, failures: [] };
  readonly #process: WorkerProcess;
  readonly #frames: Frames<Ask | RelatedRecords, WorkerReply>;
  readonly #job: Promise<unknown>;
  readonly #columns: number;

  private constructor(process: WorkerProcess, socket: Socket, job: Promise<unknown>, columns: number) {
    this.#process = process;
    this.#frames = new Frames(socket);
    this.#job = job;
    this.#columns = columns;
    job.catch(() => this.#frames.close());
  }

  static async start(job: Omit<LiveJob, "socket">): Promise<LiveWorker> {
    // Only this user can enter the folder, and it is gone once the worker has connected.
    const parent =
      process.platform === "win32" || Buffer.byteLength(tmpdir()) <= MAX_FOLDER_BYTES ? tmpdir() : "/tmp";
    const folder = await mkdtemp(join(parent, "touchstone-"));
    const path = process.platform === "win32" ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, "live");
    const server = createServer().listen(path);
    const worker = new WorkerProcess();
    try {
      await once(server, "listening");
      const running = worker.run(
        { type: "run", module: TASK, input: { ...job, socket: path }, cache: undefined },
        {},
      );
      const [socket] = (await Promise.race([once(server, "connection"), running])) as [Socket];
      return new LiveWorker(worker, socket, running, job.request.columns.length);
    } catch (error) {
      worker.kill();
      throw error;
    } finally {
      server.close();
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** The batches are the caller's to keep. It rejects as a job does, and the worker is then of no more use. */
  async take({ ask, records, related }: WorkerStep): Promise<ReplayBatch[]> {
    for (const { name, sizeScale, records: piece } of related)
      this.#frames.send({ type: "related", name, sizeScale }, piece);
    if (!ask) return [];
    this.#frames.send(ask, records);
    const batches: ReplayBatch[] = [];
    for (let frame; (frame = await this.#frames.receive());) {
      batches.push(unpackLiveBatch(frame, this.#columns));
      this.report = frame.head.report ?? this.report;
      if (!frame.head.more) return batches;
    }
    await this.#job;
    throw new Error("The live worker ended before it answered.");
  }

  async stop(): Promise<void> {
    this.#process.kill();
    this.#frames.close();
    await this.#process.gone;
  }
}
