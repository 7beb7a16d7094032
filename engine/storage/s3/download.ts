import { open } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { setTimeout as pause } from "node:timers/promises";
import { GetObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { hasErrorCode } from "../../errors.js";
import type { DataFile } from "../local/data-file.js";
import { addressOf } from "./address.js";
import { changedError, statusOf } from "./failure.js";

export const SILENCE_MS = 60_000;
/** Tries in a row that bring no byte. Their pauses add up to 15 s. */
const MAX_FRUITLESS = 6;

export function fingerprintOf(bytes: number, etag: string = ""): string {
  return `${bytes}-${etag.replaceAll('"', "")}`;
}

/** Streams an object to `path`. After a dropped connection it goes on from the byte that it had reached. */
export async function download(
  client: S3Client,
  { location, bytes, fingerprint }: DataFile,
  path: string,
  abortSignal?: AbortSignal,
): Promise<void> {
  const file = await open(path, "wx");
  let reached = 0;

  async function readOn(): Promise<void> {
    const Range = reached > 0 ? `bytes=${reached}-` : undefined;
    const reply = await client.send(new GetObjectCommand({ ...addressOf(location), Range }), { abortSignal });
    const body = reply.Body as IncomingMessage;
    const silence = setTimeout(() => body.destroy(new Error("the store fell silent")), SILENCE_MS);
    try {
      // The halves of two versions must never be joined.
      if (fingerprintOf(bytes, reply.ETag) !== fingerprint) throw changedError(location);
      // A store may ignore the range, and send everything.
      if (!reply.ContentRange) reached = 0;
      for await (const block of body as AsyncIterable<Buffer>) {
        silence.refresh();
        for (let at = 0; at < block.length;) {
          const { bytesWritten } = await file.write(block, at, block.length - at, reached);
          at += bytesWritten;
          reached += bytesWritten;
        }
      }
    } finally {
      clearTimeout(silence);
      body.destroy();
    }
    if (reached !== bytes) throw new Error(`it ended at byte ${reached} of ${bytes}`);
  }

  try {
    for (let fruitless = 0, furthest = 0; reached < bytes; furthest = Math.max(furthest, reached)) {
      try {
        await readOn();
      } catch (error) {
        const status = statusOf(error) ?? 500;
        if (status === 404 || status === 416) throw changedError(location);
        fruitless = reached > furthest ? 0 : fruitless + 1;
        if (status < 500 || isFinal(error) || reached > bytes || fruitless === MAX_FRUITLESS) throw error;
        await pause(250 * 2 ** fruitless, undefined, { signal: abortSignal });
      }
    }
  } finally {
    await file.close();
  }
}

function isFinal(error: unknown): boolean {
  return (
    hasErrorCode(error, "ENOSPC") || /^(WorkError|CredentialsProviderError)$/.test((error as Error).name)
  );
}
