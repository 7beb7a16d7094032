import { rm } from "node:fs/promises";
import { WorkError } from "../errors.js";
import type { DataFile } from "./local/data-file.js";
import type { S3Store } from "./s3/s3-store.js";

/** What a task can need of S3. The folders that it gives are the caller's to remove. */
export type Transfers = Pick<S3Store, "find" | "fetch" | "upload" | "remove">;

let store: Promise<S3Store> | undefined;
let delegate: Transfers | undefined;

/** The SDK is slow to load, so it waits for the first URL. */
export function s3(): Promise<S3Store> {
  // With no credentials, the SDK would go looking for the machine's own.
  if (delegate) throw new WorkError("A worker process may reach S3 only through its parent.");
  return (store ??= import("./s3/s3-store.js").then(({ S3Store }) => S3Store.open()));
}

export async function transfers(): Promise<Transfers> {
  return delegate ?? s3();
}

/** For a worker process, which has no credentials and must ask its parent. */
export function delegateTransfers(to: Transfers): void {
  delegate = to;
}

/** Lends `use` a local folder that holds these objects, each under its own name. */
export async function withCopies<T>(
  files: readonly DataFile[],
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = await (await transfers()).fetch(files);
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
