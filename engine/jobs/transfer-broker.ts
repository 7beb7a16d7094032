import { rm } from "node:fs/promises";
import { dirname } from "node:path";
import { companionLocations } from "../data/with-data-file.js";
import { WorkError } from "../errors.js";
import { s3 } from "../storage/remote.js";
import { filesOf } from "./job-files.js";
import type { TransferCall } from "./messages.js";

/**
 * Does one job's S3 traffic for its worker process, which has no credentials. The worker may read only
 * the objects that its job names, and write or remove only the job's outputs.
 */
export class TransferBroker {
  readonly #readable: ReadonlySet<string>;
  readonly #writable: ReadonlySet<string>;
  readonly #lent = new Set<string>();
  readonly #ended: AbortSignal;

  /** Once `ended` aborts, transfers stop and the folders that were lent are removed. */
  constructor(input: unknown, ended: AbortSignal) {
    const { inputs, outputs } = filesOf(input);
    const locations = inputs.flatMap(({ location }) => [location, ...companionLocations(location)]);
    this.#readable = new Set([...locations, ...outputs]);
    this.#writable = new Set(outputs);
    this.#ended = ended;
    ended.addEventListener("abort", () => this.#takeBack());
  }

  async serve(call: TransferCall): Promise<unknown> {
    if (call.method === "find") {
      permit(this.#readable, call.location);
      return (await s3()).find(call.location);
    }
    if (call.method === "remove") {
      permit(this.#writable, call.location);
      return (await s3()).remove(call.location);
    }
    if (call.method === "upload") {
      permit(this.#writable, call.location);
      permit(this.#lent, dirname(call.path));
      return (await s3()).upload(call.location, call.path, this.#ended);
    }
    for (const { location } of call.files) permit(this.#readable, location);
    const folder = await (await s3()).fetch(call.files, this.#ended);
    this.#lent.add(folder);
    if (this.#ended.aborted) this.#takeBack();
    return folder;
  }

  #takeBack(): void {
    void Promise.allSettled([...this.#lent].map((folder) => rm(folder, { recursive: true, force: true })));
  }
}

function permit(allowed: ReadonlySet<string>, location: string): void {
  if (!allowed.has(location))
    throw new WorkError(`A worker asked for ${location}, which its job may not use.`);
}
