import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { DecisionContext } from "../../agent/decisions/decision-context.js";
import { hasErrorCode, InputError, messageOf } from "../../engine/errors.js";
import { createApp } from "./app.js";

const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 4747;

export interface ReviewServer {
  /** With this launch's token. */
  readonly address: string;
  close(): Promise<void>;
}

/** Without a `port` it takes the usual one, or any that is free. */
export async function serveReview(context: DecisionContext, port?: number): Promise<ReviewServer> {
  const token = randomBytes(24).toString("base64url");
  const listener = getRequestListener(createApp(context, token).fetch, { overrideGlobalObjects: false });
  const server = createServer((request, response) => void listener(request, response));
  await listen(server, port ?? USUAL_PORT).catch((cause: unknown) => {
    if (port === undefined) return listen(server, 0);
    const problem = hasErrorCode(cause, "EADDRINUSE") ? "is in use" : `cannot be used (${messageOf(cause)})`;
    throw new InputError(`Port ${port} ${problem}. Choose another with --port, or leave that out.`, {
      cause,
    });
  });
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), "listening");
}
