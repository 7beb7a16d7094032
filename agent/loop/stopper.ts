import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError, WorkError } from "../../engine/errors.js";
import type { Workspace } from "../../engine/workspace.js";
import type { StopReason } from "../ledger/runs.js";

const POLL_MS = 100;

/** While this file exists, every run in the workspace stops. */
const stopFilePath = (workspace: Workspace): string => join(workspace.root, "STOP");

/** Turns the stops that can come at any moment into one signal: the caller's and the stop file. */
export class Stopper {
  reason?: StopReason;

  readonly #controller = new AbortController();
  readonly #workspace: Workspace;
  readonly #outer?: AbortSignal;
  readonly #timer: NodeJS.Timeout;

  constructor(workspace: Workspace, outer?: AbortSignal) {
    this.#workspace = workspace;
    this.#outer = outer;
    this.#timer = setInterval(this.check, POLL_MS);
    outer?.addEventListener("abort", this.check);
    this.check();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  readonly check = (): void => {
    if (this.#outer?.aborted) this.reason ??= "interrupted";
    else if (existsSync(stopFilePath(this.#workspace))) this.reason ??= "stop_file";
    if (this.reason) this.#controller.abort();
  };

  /** A stop that comes this early has no run to close, so it is an error that says what happened. */
  async beforeRun<T>(prepare: () => Promise<T>): Promise<T> {
    try {
      this.signal.throwIfAborted();
      return await prepare();
    } catch (error) {
      if (this.reason === "stop_file") {
        throw new InputError(`${stopFilePath(this.#workspace)} stops all research here. Remove it to start.`);
      }
      throw this.reason ? new WorkError("Interrupted before the run began. Nothing was spent.") : error;
    }
  }

  close(): void {
    clearInterval(this.#timer);
    this.#outer?.removeEventListener("abort", this.check);
  }
}
