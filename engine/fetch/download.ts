import { createReadStream, createWriteStream } from "node:fs";
import { readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import { type Dispatcher, EnvHttpProxyAgent, getGlobalDispatcher, request } from "undici";
import { hasErrorCode, messageOf, WorkError } from "../errors.js";

/** Tries in a row that may bring no new byte. */
const MAX_TRIES = 5;
const FIRST_WAIT_MS = 250;
const MAX_WAIT_MS = 60_000;
const SILENCE_MS = 60_000;

export interface DownloadOptions {
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
  /** `total` is 0 where the server does not say. */
  readonly onProgress?: (bytes: number, total: number) => void;
}

/** An answer that asking again will not change. */
export class HttpRefusal extends Error {
  readonly status: number;

  constructor(status: number, body: string) {
    super(body);
    this.status = status;
  }
}

class Busy extends Error {
  readonly waitMs: number;

  constructor(status: number, retryAfterS: number) {
    super(`HTTP ${status}`);
    this.waitMs = retryAfterS * 1000 || 0;
  }
}

const sizeOf = async (path: string): Promise<number> => (await stat(path).catch(() => undefined))?.size ?? 0;

function dispatcherFor(url: URL): Dispatcher {
  const proxied = Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name));
  const local = /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname);
  return proxied && !local ? new EnvHttpProxyAgent() : getGlobalDispatcher();
}

/** Adds to the draft what it lacks. Its tag says which version of the file it is a part of. */
async function extend(url: URL, draft: string, tagPath: string, options: DownloadOptions): Promise<void> {
  const had = await sizeOf(draft);
  const tag = await readFile(tagPath, "utf8").catch(() => "");
  const range = had > 0 && { range: `bytes=${had}-`, ...(tag !== "" && { "if-range": tag }) };
  const { statusCode, headers, body } = await request(url, {
    headers: { ...options.headers, ...range },
    dispatcher: dispatcherFor(url),
    signal: options.signal,
    maxRedirections: 5,
    headersTimeout: SILENCE_MS,
    bodyTimeout: SILENCE_MS,
  });
  if (statusCode !== 200 && statusCode !== 206) {
    const text = (await body.text()).slice(0, 2000);
    // There is nothing past the draft's end: the check of its content will tell whether it is whole.
    if (statusCode === 416 && had > 0) return;
    if (statusCode === 429 || statusCode >= 500) throw new Busy(statusCode, Number(headers["retry-after"]));
    throw new HttpRefusal(statusCode, text);
  }
  let bytes = statusCode === 206 ? had : 0;
  const total = Number(headers["content-length"]) + bytes || 0;
  if (bytes === 0) await writeFile(tagPath, String(headers.etag ?? headers["last-modified"] ?? ""));
  const file = createWriteStream(draft, { flags: bytes > 0 ? "a" : "w" });
  async function* counted(): AsyncGenerator<Buffer> {
    try {
      for await (const piece of body as AsyncIterable<Buffer>) {
        options.onProgress?.((bytes += piece.length), total);
        yield piece;
      }
    } catch (error) {
      // What has arrived is still written, so that the next try starts after it.
      broken = { error };
    }
  }
  let broken = undefined as { error: unknown } | undefined;
  await pipeline(counted(), file);
  if (broken) throw broken.error;
}

/** How many bytes the file holds unpacked, or undefined if it is not whole gzip data. */
async function unpackedSize(path: string, signal?: AbortSignal): Promise<number | undefined> {
  if ((await sizeOf(path)) === 0) return 0;
  let size = 0;
  const count = new Writable({ write: (piece: Buffer, _, done) => done(void (size += piece.length)) });
  try {
    await pipeline(createReadStream(path), createGunzip({ chunkSize: 1 << 18 }), count, { signal });
    return size;
  } catch (error) {
    if (hasErrorCode(error, "Z_BUF_ERROR", "Z_DATA_ERROR")) return undefined;
    throw error;
  }
}

/**
 * Downloads a gzip file, resuming from a hidden draft beside `path`. It gets its name only once its
 * checksum is right. False, with no file, if it has no content.
 */
export async function downloadGzip(url: URL, path: string, options: DownloadOptions = {}): Promise<boolean> {
  const draft = join(dirname(path), `.${basename(path)}.partial`);
  const tagPath = join(dirname(path), `.${basename(path)}.etag.partial`);
  let furthest = await sizeOf(draft);
  for (let tries = 1; ; tries++) {
    try {
      await extend(url, draft, tagPath, options);
      const size = await unpackedSize(draft, options.signal);
      if (size) await rename(draft, path);
      await Promise.all([draft, tagPath].map((left) => rm(left, { force: true })));
      if (size === undefined) throw new Error("what arrived is not whole gzip data");
      return size > 0;
    } catch (error) {
      options.signal?.throwIfAborted();
      if (error instanceof HttpRefusal) throw error;
      if (hasErrorCode(error, "ENOSPC", "EDQUOT", "EACCES", "EROFS"))
        throw new WorkError(
          `${path} cannot be written (${messageOf(error)}). Mend that, and run this again.`,
        );
      const reached = await sizeOf(draft);
      if (reached > furthest) [furthest, tries] = [reached, 1];
      if (tries === MAX_TRIES) {
        throw new WorkError(
          `${url.href} could not be downloaded (${messageOf(error)}). Run this again to resume.`,
        );
      }
      const waitMs = Math.max(FIRST_WAIT_MS * 2 ** (tries - 1), error instanceof Busy ? error.waitMs : 0);
      await sleep(Math.min(waitMs, MAX_WAIT_MS), undefined, { signal: options.signal }).catch(() =>
        options.signal?.throwIfAborted(),
      );
    }
  }
}
