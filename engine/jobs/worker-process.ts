import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import { installedPath } from "../installation.js";
import { type JobOptions, WorkerLost } from "./executor.js";
import { type FromWorker, packError, type ToWorker, type TransferCall, unpackError } from "./messages.js";
import { hasProcFiles, MEMORY_POLL_MS, residentBytes } from "./resident-memory.js";
import type { TransferBroker } from "./transfer-broker.js";

const MB = 2 ** 20;
const MEMORY_CAP_MB = 4096;
/** A worker that is left this large after a job is replaced. */
const RETIRE_AT_MB = 768;
const STDERR_TAIL = 4000;
/** All that a worker is given of its parent's environment. None of it can be a secret. */
const PASSED_ON = /^(TMPDIR|TEMP|TMP|SYSTEMROOT|LD_LIBRARY_PATH|POLARS_MAX_THREADS)$/i;
const NODE_FLAGS = [
  "--no-node-snapshot",
  // Room to inline some twenty small features into one function.
  "--max-inlined-bytecode-size-cumulative=20000",
  "--max-inlined-bytecode-size-absolute=20000",
  // Node 20 optimises so eagerly that compiling took a third of a trial, mostly for isolates about to end.
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=700000"] : []),
];

interface Job {
  readonly input: unknown;
  readonly options: JobOptions;
  readonly resolve: (output: unknown) => void;
  readonly reject: (error: unknown) => void;
  readonly timers: NodeJS.Timeout[];
  /** Made when the job first needs S3. */
  transfers?: { readonly broker: Promise<TransferBroker>; readonly ended: AbortController };
}

/** One worker, watched from outside: an isolate's own limits do not protect the process around it. */
export class WorkerProcess {
  alive = true;
  /** Settles once the process has gone. */
  readonly gone: Promise<void>;
  readonly #child: ChildProcess;
  #job: Job | undefined;
  #stderr = "";
  /** The worker's last word on its resident bytes, where the system has none. */
  #reportedBytes: number | undefined = hasProcFiles() ? undefined : 0;

  constructor(core?: number) {
    const node = [process.execPath, ...NODE_FLAGS, installedPath("dist/engine/jobs/worker-main.js")];
    const reportsMemory = this.#reportedBytes !== undefined;
    if (reportsMemory) node.push("--report-memory");
    const [program, ...args] = core === undefined ? node : ["taskset", "-c", String(core), ...node];
    // The worker sees to its own end when this process goes, even by SIGKILL.
    const child = spawn(program, args, {
      env: Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED_ON.test(name))),
      stdio: ["ignore", reportsMemory ? "pipe" : "ignore", "pipe", "ipc"],
      serialization: "advanced",
      windowsHide: true,
    });
    this.#child = child;
    child.stderr?.on(
      "data",
      (text: Buffer) => (this.#stderr = (this.#stderr + text.toString()).slice(-STDERR_TAIL)),
    );
    if (this.#child.stdout)
      createInterface(this.#child.stdout).on("line", (line) => (this.#reportedBytes = Number(line) || 0));
    child.on("message", (message) => this.#receive(message as FromWorker));
    this.gone = new Promise<string | number | null | undefined>((resolve) => {
      child.on("close", (status, signal) => resolve(signal ?? status));
      child.on("error", (error: NodeJS.ErrnoException) => resolve(error.code));
    }).then((how) => this.kill(this.#explainExit(how ?? undefined)));
    this.#holdOpen(false);
  }

  load(module: string): void {
    this.#send({ type: "load", module });
  }

  run(message: Extract<ToWorker, { type: "run" }>, options: JobOptions): Promise<unknown> {
    const abort = (): void => this.kill(options.signal?.reason);
    return new Promise((resolve, reject) => {
      this.#send(message);
      this.#job = { input: message.input, options, resolve, reject, timers: [] };
      this.#holdOpen(true);
      options.signal?.addEventListener("abort", abort);
    }).finally(() => options.signal?.removeEventListener("abort", abort));
  }

  /** `reason` is what a running job rejects with. */
  kill(reason?: unknown): void {
    this.alive = false;
    this.#endJob()?.reject(reason);
    this.#holdOpen(true);
    this.#child.kill("SIGKILL");
  }

  #send(message: ToWorker): void {
    // If the channel has closed, the exit that follows says why.
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  #receive(message: FromWorker): void {
    if (!this.#job) return;
    if (message.type === "started") return this.#watch(this.#job, message.rss);
    if (message.type === "progress") return this.#job.options.onProgress?.(message.progress);
    if (message.type === "transfer") return void this.#transfer(this.#job, message.id, message.call);
    const job = this.#endJob();
    // A stuck isolate may still be spinning, in a built-in function that cannot be interrupted.
    if (message.rss > RETIRE_AT_MB * MB || (message.type === "failed" && message.error.kind === "stuck"))
      this.kill();
    if (message.type === "done") job?.resolve(message.output);
    else job?.reject(unpackError(message.error));
  }

  async #transfer(job: Job, id: number, call: TransferCall): Promise<void> {
    if (!job.transfers) {
      const ended = new AbortController();
      const broker = import("./transfer-broker.js").then(
        (loaded) => new loaded.TransferBroker(job.input, ended.signal),
      );
      job.transfers = { broker, ended };
    }
    try {
      this.#send({ type: "transferred", id, value: await (await job.transfers.broker).serve(call) });
    } catch (error) {
      this.#send({ type: "transferred", id, error: packError(error) });
    }
  }

  #watch(job: Job, startingBytes: number): void {
    const { deadlineS, memoryCapMb = MEMORY_CAP_MB } = job.options;
    // The last report may date from before the previous job's memory was freed.
    this.#reportedBytes &&= startingBytes;
    const stop = (reason: WorkerLost["reason"], why: string): void => {
      if (this.#job === job) this.kill(new WorkerLost(reason, `A worker was stopped: ${why}.`));
    };
    const checkMemory = (): void => {
      const grown = (this.#reportedBytes ?? residentBytes(this.#child.pid ?? 0)) - startingBytes;
      if (grown > memoryCapMb * MB) stop("memory", `its job took more than ${memoryCapMb} MB`);
    };
    job.timers.push(setInterval(checkMemory, MEMORY_POLL_MS));
    if (deadlineS === undefined) return;
    // If it was this process that was busy, the worker's answer is read before the verdict.
    const overdue = (): unknown => setImmediate(stop, "deadline", `its job took more than ${deadlineS} s`);
    job.timers.push(setTimeout(overdue, deadlineS * 1000));
  }

  #endJob(): Job | undefined {
    const job = this.#job;
    this.#job = undefined;
    job?.timers.forEach(clearTimeout);
    job?.transfers?.ended.abort();
    this.#holdOpen(false);
    return job;
  }

  #explainExit(how: string | number | undefined): WorkerLost {
    if (/out of memory|is_heap_oom|invalid (array|table|size)/i.test(this.#stderr)) {
      return new WorkerLost("memory", "A worker ran out of memory.");
    }
    const said = /^.*(Error|FATAL).*$/m.exec(this.#stderr)?.[0];
    return new WorkerLost("crash", `A worker ended unexpectedly (${how})${said ? `: ${said.trim()}` : "."}`);
  }

  /** An idle worker must not keep its parent running. */
  #holdOpen(hold: boolean): void {
    const pipes = [this.#child.stdout, this.#child.stderr] as (Socket | null)[];
    for (const handle of [this.#child, this.#child.channel, ...pipes]) {
      if (hold) handle?.ref?.();
      else handle?.unref?.();
    }
  }
}
