import { once } from "node:events";
import { createServer, type IncomingMessage, request } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { installedPath } from "../../engine/installation.js";
import { scratchFolder } from "./folders.js";
import { launch } from "./redis.js";

export const SECRET_KEY = "dummy-secret-for-tests";

const SERVE = `
  const options = { address: "127.0.0.1", port: 0, silent: true, directory: process.argv[1], allowMismatchedSignatures: true };
  new (require("s3rver"))({ ...options, configureBuckets: [{ name: "bucket" }] })
    .run().then(({ port }) => console.log(port, "listening"));`;

/** What the proxy does with a request: waits for a promise, and then perhaps fails it or cuts the reply short. */
export type Interference = (
  request: IncomingMessage,
) => Promise<{ cutAfter?: number; status?: number }> | Promise<void> | undefined;

/**
 * Starts s3rver with an empty `s3://bucket`, behind a proxy that records and can interfere, both on
 * loopback. This process, and what it starts, is pointed at them and away from any real account.
 */
export async function startS3() {
  const folder = scratchFolder();
  // Its continuation tokens use DES.
  const server = launch(process.execPath, ["--openssl-legacy-provider", "-e", SERVE, folder], {
    cwd: installedPath(),
  });
  await server.says("listening");
  const port = Number(/(\d+) listening/.exec(server.output())?.[1]);

  const proxy = createServer(async (asked, answer) => {
    const { method, headers } = asked;
    store.requests.push({ method, path: asked.url, range: headers.range });
    const { cutAfter, status } = (await store.interfere?.(asked)) ?? {};
    if (status) return void asked.resume().on("end", () => answer.writeHead(status).end());
    const onward = request(
      { host: "127.0.0.1", port, method, path: asked.url, headers, agent: false },
      async (reply) => {
        answer.writeHead(reply.statusCode ?? 500, reply.headers);
        if (cutAfter === undefined) return void reply.pipe(answer);
        const body = Buffer.concat(await reply.toArray());
        if (body.length <= cutAfter) answer.end(body);
        else answer.write(body.subarray(0, cutAfter), () => asked.socket.end());
      },
    );
    asked.pipe(onward.on("error", () => answer.destroy()));
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");

  for (const name of Object.keys(process.env))
    if (name.startsWith("AWS_")) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    AWS_ACCESS_KEY_ID: "S3RVER",
    AWS_SECRET_ACCESS_KEY: SECRET_KEY,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_CONFIG_FILE: join(folder, "none"),
    AWS_SHARED_CREDENTIALS_FILE: join(folder, "none"),
    TOUCHSTONE_CACHE_DIR: scratchFolder(),
  });

  const direct = (key: string) =>
    `http://127.0.0.1:${port}/bucket/${key.split("/").map(encodeURIComponent).join("/")}`;
  const store = {
    requests: [] as { method?: string; path?: string; range?: string }[],
    interfere: undefined as Interference | undefined,
    async put(key: string, body: string | Uint8Array) {
      const reply = await fetch(direct(key), { method: "PUT", body: Buffer.from(body) });
      if (!reply.ok) throw new Error(await reply.text());
    },
    async get(key: string) {
      const reply = await fetch(direct(key));
      const body = Buffer.from(await reply.arrayBuffer());
      return reply.ok ? body : undefined;
    },
    /** Holds a download of a key with this text in it, after `skipped` others, so that its job is surely under way. */
    hold(text: string, skipped = 0) {
      let release!: () => void;
      const released = new Promise<void>((resolve) => (release = resolve));
      const reached = new Promise<void>((resolve) => {
        store.interfere = ({ method, url }) => {
          if (method !== "GET" || !url?.split("?")[0].includes(text) || skipped-- > 0) return undefined;
          store.interfere = undefined;
          resolve();
          return released;
        };
      });
      return { reached, release };
    },
    async stop() {
      proxy.close().closeAllConnections();
      await server.stop();
    },
  };
  return store;
}

export type TestStore = Awaited<ReturnType<typeof startS3>>;
