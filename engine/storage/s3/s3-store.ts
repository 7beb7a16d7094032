import { createReadStream } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  paginateListObjectsV2,
  S3Client,
  type S3ClientConfig,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import type { DataFile } from "../local/data-file.js";
import { type S3Address, addressOf } from "./address.js";
import { download, fingerprintOf, SILENCE_MS } from "./download.js";
import { explain, statusOf } from "./failure.js";
import { ObjectCache } from "./object-cache.js";

const PART_BYTES = 8 << 20;
const MAX_PARTS = 10_000;

/** S3, or a store that speaks its protocol. The SDK finds the credentials and the endpoint by itself. */
export class S3Store {
  readonly #client: S3Client;
  readonly #cache = new ObjectCache();

  private constructor(client: S3Client) {
    this.#client = client;
  }

  static async open(): Promise<S3Store> {
    // Otherwise each command on Node 20 starts with a notice about future versions of the SDK.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
    const config: S3ClientConfig = {
      // Several stores reject the optional checksums.
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      followRegionRedirects: true,
      maxAttempts: 5,
      requestHandler: {
        connectionTimeout: 10_000,
        socketTimeout: SILENCE_MS,
        httpsAgent: { maxSockets: 256 },
      },
    };
    const defaults = new S3Client(config).config;
    const region = await defaults.region().catch(() => "us-east-1");
    // MinIO and its kind have no host name for each bucket. Only here is it known whether the SDK found such an
    // endpoint, in the environment, a profile or a profile's `services`.
    const endpointProvider: typeof defaults.endpointProvider = (params, context) =>
      defaults.endpointProvider({ ...params, ForcePathStyle: params.Endpoint !== undefined }, context);
    return new S3Store(new S3Client({ ...config, region, endpointProvider }));
  }

  /** The object at this URL, or undefined if there is none. */
  find(location: string): Promise<DataFile | undefined> {
    return attempt(location, "read", async (address) => {
      if (address.Key === "" || address.Key.endsWith("/")) return undefined;
      const head = await this.#client.send(new HeadObjectCommand(address)).catch(unlessMissing);
      return head && fileOf(location, head.ContentLength, head.ETag);
    });
  }

  /** Every object whose URL starts with `prefix`, which has at least the slash after the bucket. */
  list(prefix: string): Promise<DataFile[]> {
    return attempt(prefix, "listed", async ({ Bucket, Key: Prefix }) => {
      const files: DataFile[] = [];
      for await (const page of paginateListObjectsV2({ client: this.#client }, { Bucket, Prefix })) {
        for (const { Key = "/", Size, ETag } of page.Contents ?? []) {
          // Consoles mark a folder with an empty object.
          if (!Key.endsWith("/")) files.push(fileOf(prefix + Key.slice(Prefix.length), Size, ETag));
        }
      }
      return files;
    });
  }

  /** A small object's content, or undefined if there is no such object. */
  read(location: string): Promise<Buffer | undefined> {
    const once = async (address: S3Address): Promise<Buffer | undefined> => {
      const abortSignal = AbortSignal.timeout(5 * SILENCE_MS);
      const reply = await this.#client
        .send(new GetObjectCommand(address), { abortSignal })
        .catch(unlessMissing);
      return reply?.Body && Buffer.from(await reply.Body.transformToByteArray());
    };
    // The SDK retries a request, but not a body that breaks off.
    return attempt(location, "read", (address) =>
      once(address).catch((error: unknown) => {
        if (statusOf(error) === undefined && (error as Error).message === "aborted") return once(address);
        throw error;
      }),
    );
  }

  async remove(location: string): Promise<void> {
    await attempt(location, "removed", (address) => this.#client.send(new DeleteObjectCommand(address)));
  }

  /** A new local folder, which the caller removes, that holds these objects under their own names. */
  async fetch(files: readonly DataFile[], signal?: AbortSignal): Promise<string> {
    const folder = await this.#cache.lend().catch((error: unknown) => {
      throw explain(error, "The cache of S3 objects", "made");
    });
    try {
      for (const file of files) {
        const path = join(folder, posix.basename(file.location));
        await attempt(file.location, "read", () =>
          this.#cache.place(file, path, () => download(this.#client, file, path, signal)),
        );
      }
      return folder;
    } catch (error) {
      await rm(folder, { recursive: true, force: true });
      throw error;
    }
  }

  /** The object appears only once it is whole. */
  upload(location: string, path: string, signal?: AbortSignal): Promise<void> {
    return attempt(location, "written", async (address) => {
      const partSize = Math.max(PART_BYTES, Math.ceil((await stat(path)).size / MAX_PARTS));
      signal?.throwIfAborted();
      const Body = createReadStream(path);
      const upload = new Upload({ client: this.#client, params: { ...address, Body }, partSize });
      const abort = (): void => void upload.abort();
      signal?.addEventListener("abort", abort);
      try {
        await upload.done();
      } finally {
        signal?.removeEventListener("abort", abort);
        Body.destroy();
      }
    });
  }
}

async function attempt<T>(
  location: string,
  action: string,
  act: (address: S3Address) => Promise<T>,
): Promise<T> {
  try {
    return await act(addressOf(location));
  } catch (error) {
    throw explain(error, location, action);
  }
}

function unlessMissing(error: unknown): undefined {
  if (statusOf(error) === 404 && (error as Error).name !== "NoSuchBucket") return undefined;
  throw error;
}

function fileOf(location: string, bytes: number = 0, etag?: string): DataFile {
  return { location, bytes, fingerprint: fingerprintOf(bytes, etag) };
}
