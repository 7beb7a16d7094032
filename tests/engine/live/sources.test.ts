import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { AddressInfo, Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { parseSource } from "../../../engine/live/sources/parse-source.js";
import { listen, nowNs, order, sessionOf, snapshotAt, watch } from "../../analysis/live/streams.js";
import { scratchFolder } from "../../support/folders.js";
import { anyRecord, dbnHeader, mboRecord } from "../data/dbn-writer.js";

afterEach(() => void vi.unstubAllEnvs());

describe("Databento's gateway", () => {
  const KEY = "db-abcdefghijklmnopqrstuvwx12345";

  /** A stand-in: it greets, challenges, checks the answer, and on `start_session` sends what `stream` gives. */
  async function gateway(stream: (socket: Socket, count: number) => void) {
    const heard: string[] = [];
    const { port } = await listen(async (socket, count) => {
      socket.write(`lsg_version=0.9.0\ncram=challenge${count}\n`);
      for await (const line of createInterface(socket)) {
        heard.push(line);
        const auth = `auth=${createHash("sha256").update(`challenge${count}|${KEY}`).digest("hex")}-12345|`;
        if (line.startsWith(auth)) socket.write("success=1|session_id=5\n");
        else if (line.startsWith("auth=")) socket.end("success=0|error=Authentication failed.\n");
        if (line === "start_session") stream(socket, count);
      }
    });
    return { heard, from: `databento:GLBX.MDP3/ES.c.0?gateway=127.0.0.1:${port}` };
  }
  const header = dbnHeader({ schema: 0xffff, mappings: {} });

  it("is asked for a snapshot on each connection, and the key is neither sent nor kept", async () => {
    const mapping = anyRecord(0x16, 176);
    mapping.write("ES.c.0", 17);
    mapping.write("ESH4", 89);
    const { heard, from } = await gateway((socket, count) => {
      const records = [...snapshotAt(nowNs(), 100 + count), order(nowNs() + 1n, 3, "B", 90)].map((one) =>
        mboRecord(one),
      );
      socket[count === 0 ? "end" : "write"](
        Buffer.concat([header, mapping, anyRecord(0x17, 320), ...records]),
      );
    });
    vi.stubEnv("DATABENTO_API_KEY", KEY);
    const record = scratchFolder();
    const session = sessionOf(parseSource(from), { record, read: { instrument: "ESH4" } });
    const seen = await watch(session, ({ rows }) => rows.length === 4);
    expect(seen.rows.map(([, mid]) => mid)).toEqual([100, 100, 101, 101]);
    expect(heard[0]).toContain("|dataset=GLBX.MDP3|encoding=dbn|ts_out=0|");
    expect(heard.slice(4)).toEqual([
      "schema=mbo|stype_in=continuous|symbols=ES.c.0|snapshot=1",
      "start_session",
    ]);
    const kept = readdirSync(record).map((name) => readFileSync(join(record, name), "latin1"));
    expect([heard, seen.messages, kept, JSON.stringify(session.status())].join()).not.toContain(KEY);
  });

  it("is quoted when it refuses a key or a symbol", async () => {
    const error = anyRecord(0x15, 320);
    error.write("Failed to resolve symbol", 16);
    const { from } = await gateway((socket) => socket.end(Buffer.concat([header, error])));
    vi.stubEnv("DATABENTO_API_KEY", "db-wrong");
    await expect(watch(sessionOf(parseSource(from)))).rejects.toThrow(
      /refused the key \(Authentication failed\.\)/,
    );
    vi.stubEnv("DATABENTO_API_KEY", KEY);
    await expect(watch(sessionOf(parseSource(from)))).rejects.toThrow(
      /the gateway said: Failed to resolve symbol/,
    );
  });
});

interface Client {
  send(text: string): void;
  close(): void;
  terminate(): void;
  on(event: "message", listener: (data: Buffer) => void): void;
}
interface Sockets extends NodeJS.EventEmitter {
  readonly clients: Set<Client>;
  address(): AddressInfo;
  close(): void;
}

it("takes an exchange's book and trades from its websocket, and a new snapshot after a drop", async () => {
  const ofTardis = createRequire(createRequire(import.meta.url).resolve("tardis-dev"));
  const { Server } = ofTardis("ws") as { Server: new (options: object) => Sockets };
  const server = new Server({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  onTestFinished(() => {
    for (const client of server.clients) client.terminate();
    server.close();
  });
  let connections = 0;
  // A stand-in for Deribit, whose snapshot comes on the websocket itself.
  server.on("connection", (client: Client) => {
    const base = 100 * ++connections;
    const notify = (channel: string, data: object) =>
      client.send(
        JSON.stringify({
          method: "subscription",
          params: { channel: `${channel}.BTC-PERPETUAL.100ms`, data },
        }),
      );
    const about = { instrument_name: "BTC-PERPETUAL", timestamp: Date.now() };
    client.on("message", (data) => {
      if (!data.toString().includes("book.BTC-PERPETUAL")) return;
      notify("book", {
        ...about,
        type: "snapshot",
        change_id: 1,
        bids: [["new", base, 10]],
        asks: [["new", base + 2, 0.5]],
      });
      notify("trades", [{ ...about, trade_id: "1", price: base + 2, amount: 0.25, direction: "buy" }]);
      notify("book", {
        ...about,
        type: "change",
        prev_change_id: 1,
        change_id: 2,
        bids: [["new", base + 1, 3]],
        asks: [],
      });
      if (base === 100) client.close();
    });
  });
  vi.stubEnv("WSS_URL_DERIBIT", `ws://127.0.0.1:${server.address().port}`);
  vi.stubEnv("HTTP_PROXY", undefined).stubEnv("SOCKS_PROXY", undefined);
  const session = sessionOf(parseSource("exchange:deribit/BTC-PERPETUAL"));
  const { rows, story } = await watch(session, (seen) => seen.rows.length === 6);
  expect(rows.map(([, mid, , depth]) => `${mid} ${depth}`).join()).toBe(
    "101 510,101 510,101.5 513,201 510,201 510,201.5 513",
  );
  expect(story).toEqual(["rows", "gap", "retry", "resumed", "rows"]);
});

it("refuses a source that is misspelt, before it connects", () => {
  vi.stubEnv("DATABENTO_API_KEY", "");
  expect(() => parseSource("tcp://127.0.0.1")).toThrow(/needs a host and a port/);
  expect(() => parseSource("exchange:deribit")).toThrow(/The source must be/);
  expect(() => parseSource("databento:GLBX.MDP3/ESH4|start=0")).toThrow(/takes one symbol/);
  expect(() => parseSource("databento:GLBX.MDP3/ESH4")).toThrow(/Set DATABENTO_API_KEY/);
  expect(() => parseSource("-", 2)).toThrow(/Only a file has a speed/);
});
