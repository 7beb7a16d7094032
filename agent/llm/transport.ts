import { Agent, type Dispatcher, ProxyAgent, request } from "undici";
import { hasErrorCode, messageOf } from "../../engine/errors.js";
import { VERSION } from "../../engine/installation.js";
import type { Connection } from "./connection.js";
import { END_OF_STREAM } from "./wire/events.js";

/** A streamed token takes some hundreds of bytes. */
const MAX_CHARS = 64 * 2 ** 20;
const LAST_LINE = new RegExp(`\\ndata: ?${END_OF_STREAM.replace(/[[\]]/g, "\\$&")}\\s*$`);

/** All that came back from one request. */
export interface Received {
  /** Absent if no answer began. */
  readonly status?: number;
  readonly headers: Headers;
  readonly text: string;
  /** Why it ended early. */
  readonly lost?: string;
  /** False if the connection was never made. */
  readonly wasSent: boolean;
}

/** Sends one request, once, and follows no redirect. Rejects only when `signal` aborts. */
export type Transport = (path: string, body: object, signal?: AbortSignal) => Promise<Received>;

function rootCause(error: unknown): unknown {
  if (error instanceof AggregateError) return rootCause(error.errors[0]);
  return error instanceof Error && error.cause ? rootCause(error.cause) : error;
}

function headersOf({ headers }: Dispatcher.ResponseData): Headers {
  const printable = (value: unknown): string => String(value).replace(/[^\x20-\x7e]/g, "?");
  return new Headers(
    Object.entries(headers).map(([name, value]): [string, string] => [name, printable(value)]),
  );
}

export function createTransport(connection: Connection, timeoutS: number): Transport {
  const { baseUrl, query, proxy } = connection;
  // Only HTTPS is tunnelled: most proxies refuse CONNECT to any other port.
  const dispatcher = proxy ? new ProxyAgent({ uri: proxy.url, proxyTunnel: false }) : new Agent();

  return async (path, body, signal) => {
    signal?.throwIfAborted();
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const timer = setTimeout(abort, Math.ceil(timeoutS * 1000));
    signal?.addEventListener("abort", abort);
    let head: Pick<Received, "status" | "headers"> = { headers: new Headers() };
    let text = "";
    try {
      const response = await request(baseUrl + path + query, {
        method: "POST",
        headers: {
          "content-type": "application/json",
          "user-agent": `touchstone/${VERSION}`,
          ...connection.headers(),
        },
        body: JSON.stringify(body),
        dispatcher,
        signal: attempt.signal,
        // Their default is five minutes, which a local reasoning model can spend on one reply.
        headersTimeout: 0,
        bodyTimeout: 0,
      });
      head = { status: response.statusCode, headers: headersOf(response) };
      const decoder = new TextDecoder();
      let tail = "";
      for await (const bytes of response.body as AsyncIterable<Uint8Array>) {
        const piece = decoder.decode(bytes, { stream: true });
        text += piece;
        if (text.length > MAX_CHARS) throw new Error("The reply is longer than 64 MB");
        // A gateway may hold the connection open after the last event.
        tail = (tail + piece).slice(-32);
        if (LAST_LINE.test(tail)) break;
      }
      return { ...head, text, wasSent: true };
    } catch (error) {
      signal?.throwIfAborted();
      const cause = rootCause(error);
      const isLate = attempt.signal.aborted;
      const lost = isLate
        ? `No answer within ${timeoutS} s (\`research.request_timeout_s\`)`
        : messageOf(cause);
      const wasSent =
        isLate || head.status !== undefined || hasErrorCode(cause, "UND_ERR_SOCKET", "ECONNRESET");
      return { ...head, text, lost, wasSent };
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  };
}
