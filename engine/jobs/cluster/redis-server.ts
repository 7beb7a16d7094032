import { isIP } from "node:net";
import { Redis, type RedisOptions } from "ioredis";
import { InputError, messageOf, WorkError } from "../../errors.js";

const ANSWER_MS = 10_000;
const PASSWORD_FIX = "Give it as redis://:PASSWORD@host, percent-encoded, or in TOUCHSTONE_REDIS_PASSWORD.";

/** A Redis server, as a URL names it. Nothing that it says or throws holds the password. */
export class RedisServer {
  /** The URL without its credentials. */
  readonly name: string;
  readonly database: number;
  readonly #options: RedisOptions;

  constructor(text: string) {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    const isPlain =
      url && /^rediss?:$/.test(url.protocol) && /^\/?\d*$/.test(url.pathname + url.search + url.hash);
    if (!isPlain || !url.hostname) {
      throw new InputError(
        "The Redis URL is not of the form redis://[user:password@]host[:port][/database]. " +
          "Use rediss:// for TLS, and percent-encode a password's punctuation.",
      );
    }
    const host = url.hostname.replace(/^\[|\]$/g, "");
    this.name = `${url.protocol}//${url.host}${url.pathname}`;
    this.database = Number(url.pathname.slice(1));
    this.#options = {
      host,
      port: Number(url.port || 6379),
      db: this.database,
      username: unescaped(url.username) || undefined,
      password: unescaped(url.password) || process.env.TOUCHSTONE_REDIS_PASSWORD || undefined,
      tls: url.protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
    };
  }

  /** One connection for commands and one for subscriptions. Once made, both outlast any outage. */
  async connect(): Promise<{ commands: Redis; subscriber: Redis }> {
    const commands = await this.#open();
    try {
      return { commands, subscriber: await this.#open() };
    } catch (error) {
      commands.disconnect();
      throw error;
    }
  }

  async #open(): Promise<Redis> {
    const redis = new Redis({
      ...this.#options,
      protocol: 2,
      keepAlive: 10_000,
      disconnectTimeout: 0,
      maxRetriesPerRequest: null,
      retryStrategy: (tries) => Math.min(100 * tries, 1000),
    });
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise((resolve, reject) => {
        redis.once("ready", resolve).on("error", reject);
        timer = setTimeout(reject, ANSWER_MS, new Error(`no answer in ${ANSWER_MS / 1000} s`));
      });
      return redis;
    } catch (error) {
      redis.disconnect();
      throw this.#explain(error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** The client's own error is not kept as the cause, because it holds the arguments of AUTH. */
  #explain(error: unknown): InputError | WorkError {
    const cause = messageOf(error) || String((error as NodeJS.ErrnoException).code);
    const start = `Redis at ${this.name}`;
    if (/^NOAUTH/.test(cause)) return new InputError(`${start} needs a password. ${PASSWORD_FIX}`);
    if (/^WRONGPASS|invalid password/.test(cause))
      return new InputError(`${start} refused the user or password. ${PASSWORD_FIX}`);
    if (/DB index/.test(cause))
      return new InputError(`${start} has no such database. Choose a lower number.`);
    const fix = /certificate/i.test(cause)
      ? "Use the name that its certificate has, and for a private authority set NODE_EXTRA_CA_CERTS to its PEM file."
      : "Check that it is running, its address, and whether it takes redis:// or rediss:// (TLS).";
    return new WorkError(`${start} cannot be reached (${cause.trim()}). ${fix}`);
  }
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A bare % stands for itself.
    return text;
  }
}
