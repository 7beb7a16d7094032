import { once } from "node:events";
import { Socket } from "node:net";
import { addAbortSignal } from "node:stream";
import { InputError } from "../../errors.js";
import { openByteStream } from "./byte-stream.js";
import type { LiveSource } from "./live-source.js";

const CONNECT_MS = 10_000;
const KEEP_ALIVE_MS = 10_000;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function parseAddress(text: string): Address {
  const [, host = "", port = ""] = /^\[?([\w.:-]+?)\]?:(\d{1,5})\/?$/.exec(text) ?? [];
  if (Number(port) >= 1 && Number(port) <= 65_535) return { host, port: Number(port) };
  throw new InputError("An address needs a host and a port, and nothing else, such as 127.0.0.1:9000.");
}

/** The caller destroys the socket. With `silenceMs`, it fails once nothing has come for that long. */
export async function connectTo(
  address: Address,
  signal: AbortSignal,
  silenceMs: number = 0,
): Promise<Socket> {
  const socket = addAbortSignal(signal, new Socket());
  // Whoever reads the socket meets its errors.
  socket.on("error", () => undefined);
  socket.on("timeout", () => {
    // Unread bytes mean that it is this side that has been busy.
    if (socket.readableLength === 0) socket.destroy(new Error("it does not answer"));
  });
  await once(socket.setTimeout(CONNECT_MS).connect(address), "connect");
  return socket.setTimeout(silenceMs).setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
}

/** A server that starts to send when it is connected to. */
export function tcpSource(address: Address): LiveSource {
  const name = `tcp://${address.host}:${address.port}`;
  return {
    name,
    reconnects: true,
    async *open(read, signal) {
      const socket = await connectTo(address, signal);
      try {
        yield await openByteStream(socket, name, read, true);
      } finally {
        socket.destroy();
      }
    },
  };
}
