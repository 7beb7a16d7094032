import type { Redis } from "ioredis";
import { cardOf, thisBuild, type WorkerCard, workerChannel } from "./protocol.js";
import type { RedisServer } from "./redis-server.js";

/** Who is listening at a Redis server, as a driver last saw it. */
export class WorkerDirectory {
  /** The workers that take this build's jobs. */
  workers: readonly WorkerCard[] = [];
  readonly #server: RedisServer;
  readonly #redis: Redis;
  readonly #build = thisBuild();
  readonly #told = new Set<string>();
  #others: readonly WorkerCard[] = [];

  constructor(server: RedisServer, redis: Redis) {
    this.#server = server;
    this.#redis = redis;
  }

  get slots(): number {
    return this.workers.reduce((sum, { slots }) => sum + slots, 0);
  }

  /** A sentence on the workers of another build, if there are any. */
  get refusals(): string | undefined {
    if (this.#others.length === 0) return undefined;
    const [{ name, build }, ...rest] = this.#others;
    const likewise = rest.length > 0 ? ` So do ${rest.length} more.` : "";
    return `Worker ${name} runs ${build}, and refuses jobs from ${this.#build}.${likewise} Install the same versions on every machine.`;
  }

  /** Why no job can run, when `slots` is 0. */
  get absence(): string {
    const { name } = this.#server;
    return this.refusals
      ? `No worker of this version is listening at ${name}. ${this.refusals}`
      : `No worker is listening at ${name}. Start \`touchstone worker --redis URL\` on each machine.`;
  }

  async take(): Promise<void> {
    const pattern = workerChannel(this.#server.database, "*");
    const channels = (await this.#redis.pubsub("CHANNELS", pattern)) as string[];
    const isOurs = (channel: string): boolean => cardOf(channel).build === this.#build;
    const foreign = channels.filter((channel) => !isOurs(channel));
    this.workers = channels.filter(isOurs).map(cardOf);
    this.#others = foreign.map(cardOf);
    // So that the refusal is in that worker's log too.
    for (const channel of foreign.filter((each) => !this.#told.has(each))) {
      this.#told.add(channel);
      await this.#redis.publish(channel, this.#build);
    }
  }
}
