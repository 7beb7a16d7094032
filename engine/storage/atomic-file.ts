import { randomUUID } from "node:crypto";
import { rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { isUrl } from "./list-files.js";
import { makeDirectory } from "./local/make-directory.js";
import { transfers, withCopies } from "./remote.js";

/** A hidden name beside `path`, on the same file system, so that a rename to `path` is atomic. */
export function draftPathFor(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 64)}.${randomUUID().slice(0, 8)}.partial`);
}

/** Lets `write` fill a draft, then moves it to `path` or uploads it to that URL. A failure leaves nothing that looks whole. */
export async function publishFile<T>(path: string, write: (draft: string) => Promise<T>): Promise<T> {
  if (isUrl(path)) return publishObject(path, write);
  makeDirectory(dirname(path));
  const draft = draftPathFor(path);
  try {
    const result = await write(draft);
    await rename(draft, path);
    return result;
  } finally {
    await rm(draft, { force: true });
  }
}

function publishObject<T>(location: string, write: (draft: string) => Promise<T>): Promise<T> {
  return withCopies([], async (folder) => {
    const draft = join(folder, "draft");
    const result = await write(draft);
    await (await transfers()).upload(location, draft);
    return result;
  });
}

export function writeFileAtomically(path: string, content: string | Uint8Array): Promise<void> {
  return publishFile(path, (draft) => writeFile(draft, content));
}
