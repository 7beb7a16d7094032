import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { type LivePlan, LiveSession } from "../../../analysis/live/live-session.js";
import type { LiveUpdate } from "../../../analysis/live/live-update.js";
import type { BookStream } from "../../../engine/data/records/book-stream.js";
import type { LiveSource } from "../../../engine/live/sources/live-source.js";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import type { FeatureRows } from "../../../engine/replay/runtime/replay-batch.js";
import type { Clock } from "../../../engine/replay/runtime/replay-request.js";
import { scratchPool } from "../../support/pool.js";
import { streamRows } from "../../support/stream-rows.js";
import type { PlainRecord } from "../../engine/replay/book/reference-book.js";

export const pool = scratchPool();

/** A feature that no gatekeeper has seen. */
export async function column(name: string, onEvent: string, value: string) {
  const source = `import { defineFeature } from "touchstone/feature";
    export default defineFeature({ id: "${name}", hypothesis: "It shows what a feature is told.", create() {
      let sum = 0; const kept = [];
      return { onEvent(event) { ${onEvent}; }, value: (book) => ${value} };
    } });`;
  return { name, feature: bindFeature(await loadModule(source, pool), {}, () => undefined) };
}

export const columns = [
  await column("flow", "sum = 0.9 * sum + event.sign * event.size * Math.sin(event.time)", "sum + book.time"),
  await column("depth", "", "book.bidDepth(10) + 1e3 * book.askDepth(10)"),
];
export const EVENTS: Clock = { period: "event", maxGapS: 600 };
export const every = (ms: number): Clock => ({ period: ms * 1e6, maxGapS: 600 });

export type Row = [time: bigint, mid: number, ...values: number[]];
const listed = ({ origin, times, mid, features }: FeatureRows) =>
  Array.from(times, (time, at): Row => [origin + BigInt(time), mid[at], ...features.map((each) => each[at])]);

/** What `run` computes. */
export async function batchRows(stream: BookStream, clock: Clock, chosen = columns) {
  const rows: Row[] = [];
  await streamRows(
    stream,
    { clock, columns: chosen, horizonsS: [], targetUnit: "bps" },
    (batch) => void rows.push(...listed(batch)),
  );
  return rows;
}

export const sessionOf = (source: LiveSource, plan: Partial<LivePlan> = {}) =>
  new LiveSession({
    experiment: "x",
    source,
    read: {},
    clock: EVENTS,
    columns,
    staleAfterS: 600,
    retryForS: 600,
    ...plan,
  });

export class Seen {
  rows: Row[] = [];
  /** The kinds of notice, with `rows` for each stretch of rows between them. */
  story: string[] = [];
  messages: string[] = [];
  updates: LiveUpdate[] = [];

  add(update: LiveUpdate) {
    this.updates.push(update);
    if ("rows" in update) this.rows.push(...listed(update.rows));
    if ("notice" in update) this.messages.push(update.notice.message);
    const kind = "notice" in update ? update.notice.kind : "rows" in update ? "rows" : "fill";
    if (kind !== this.story.at(-1) && kind !== "warning") this.story.push(kind);
  }
}

/** Runs a session to its end, or until `isEnough`, and then as Ctrl-C would. */
export async function watch(session: LiveSession, isEnough: (seen: Seen) => unknown = () => false) {
  const [seen, stop] = [new Seen(), new AbortController()];
  for await (const updates of session.updates(stop.signal)) {
    for (const update of updates) seen.add(update);
    if (await isEnough(seen)) stop.abort();
  }
  return seen;
}

/** A server on loopback, whose handler is told which connection this is, from 0. */
export async function listen(handle: (socket: Socket, count: number) => unknown) {
  const sockets: Socket[] = [];
  const server = createServer(
    (socket) =>
      void handle(
        socket.on("error", () => undefined),
        sockets.push(socket) - 1,
      ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { host: "127.0.0.1", port: (server.address() as AddressInfo).port, server };
}

export const nowNs = () => BigInt(Date.now()) * 1_000_000n;

export const order = (time: bigint, id: number, side: string, price: number, flags = 128): PlainRecord => ({
  ...{ time, action: "A", side, price: BigInt(price * 1e9), size: 5, id: BigInt(id), flags },
});

/** A clear and two orders, a dollar either side of `mid`. */
export const snapshotAt = (time: bigint, mid: number): PlainRecord[] => [
  { ...order(time, 0, "N", 0, 40), action: "R", price: null },
  order(time, 1, "B", mid - 1, 40),
  order(time, 2, "A", mid + 1, 168),
];
