import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished } from "vitest";
import { latestFreeDay, parseDays } from "../../../engine/fetch/days.js";
import { fetchTardis, type FetchOptions } from "../../../engine/fetch/fetch-tardis.js";
import { workspaceAt } from "../../../engine/workspace.js";
import { touchstone } from "../../support/cli.js";
import { scratchFolder } from "../../support/folders.js";
import { levelMarket, tardisTrades, tardisUpdates } from "../data/crypto/level-market.js";

const steps = levelMarket(400);
const [BOOK, TRADES] = [tardisUpdates(steps), tardisTrades(steps)].map((text) => gzipSync(text));
const BOOK_NAME = "venue_incremental_book_L2_2024-03-01_BTCUSDT.csv.gz";

/** A stand-in for the datasets' server. `fault` answers in its place by returning true. */
async function standIn(fault: (response: ServerResponse, count: number) => unknown = () => false) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    if (fault(response, requests.push(request))) return;
    const body = request.url?.includes("/trades/") ? TRADES : BOOK;
    const range = request.headers["if-range"] === '"v1"' && /\d+/.exec(request.headers.range ?? "");
    response.writeHead(range ? 206 : 200, { etag: '"v1"' }).end(body.subarray(Number(range)));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
  const workspace = workspaceAt(scratchFolder());
  const fetch = (more: Partial<FetchOptions> = {}) =>
    fetchTardis({ workspace, exchange: "venue", symbol: "btcusdt", dates: ["2024-03"], endpoint, ...more });
  const data = join(workspace.root, "data");
  const visible = () => readdirSync(data).filter((name) => !name.startsWith("."));
  return { requests, endpoint, workspace, fetch, visible, book: () => readFileSync(join(data, BOOK_NAME)) };
}

const half = (response: ServerResponse, etag: string, then: () => void) =>
  void response.writeHead(200, { etag, "content-length": BOOK.length }).write(BOOK.subarray(0, 1000), then);

describe("fetch", () => {
  it("takes a newcomer to rows in two commands, with no key", async () => {
    const { endpoint, workspace, requests } = await standIn();
    const options = { cwd: workspace.root, env: { TARDIS_API_KEY: undefined } };
    const fetched = await touchstone(
      ["fetch", "venue", "BTCUSDT", "2024-03", "--endpoint", endpoint],
      options,
    );
    expect(fetched.stdout).toContain("Next: touchstone research experiments/venue_btcusdt.yaml");
    expect(requests.map(({ url, headers }) => [url, headers.authorization])).toEqual([
      ["/v1/venue/incremental_book_L2/2024/03/01/BTCUSDT.csv.gz", undefined],
      ["/v1/venue/trades/2024/03/01/BTCUSDT.csv.gz", undefined],
    ]);
    const run = await touchstone(["run", "experiments/venue_btcusdt.yaml", "--format", "csv"], options);
    expect(run.exitCode).toBe(0);
    const rows = join(workspace.root, "runs/venue_btcusdt/rows", BOOK_NAME.replace(".gz", ""));
    const seconds = Math.floor(steps.at(-1)!.ms / 1000) - Math.floor(steps[0].ms / 1000);
    expect(readFileSync(rows, "utf8").trimEnd().split("\n")).toHaveLength(1 + seconds);
  });

  it("goes on from where a connection broke, and waits out a busy server", async () => {
    const { fetch, requests, book } = await standIn((response, count) => {
      if (count === 1) half(response, '"v1"', () => setTimeout(() => response.destroy(), 200));
      if (count === 2) response.writeHead(429).end();
      return count <= 2;
    });
    await fetch();
    expect([requests[2].headers.range, book()]).toEqual(["bytes=1000-", BOOK]);
    expect((await fetch()).files.map(({ status }) => status)).toEqual(["present", "present"]);
    expect(requests).toHaveLength(4);
  });

  it.each(['"v1"', '"v0"'])(
    "leaves no file in sight when stopped, and later completes version %s",
    async (etag) => {
      const { fetch, visible, book, requests } = await standIn((response, count) => {
        if (count === 1) half(response, etag, () => undefined);
        return count === 1;
      });
      const stop = new AbortController();
      await expect(
        fetch({ signal: stop.signal, onProgress: () => stop.abort(new Error("Stop")) }),
      ).rejects.toThrow("Stop");
      expect(visible()).toEqual([]);
      await fetch();
      expect([requests[1].headers["if-range"], book()]).toEqual([etag, BOOK]);
    },
  );

  it("keeps nothing that is not whole gzip data, though the server calls it complete", async () => {
    const { fetch, book } = await standIn(
      (response, count) => count === 1 && response.end(BOOK.subarray(0, -9)),
    );
    await fetch();
    expect(book()).toEqual(BOOK);
  });

  it("explains a refusal, a paid day and an empty day, and never shows the key", async () => {
    const { fetch, requests, visible } = await standIn((response, count) =>
      count === 1 ? response.writeHead(401).end('{"message":"Bad key s3cret"}') : response.end(gzipSync("")),
    );
    await expect(fetch({ dates: ["2024-03-02"] })).rejects.toThrow(/needs a key/);
    await expect(fetch({ symbol: "../x" })).rejects.toThrow(/is not a symbol/);
    await expect(fetch({ apiKey: "s3cret" })).rejects.toThrow("(HTTP 401: Bad key [key])");
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(["Bearer s3cret"]);
    await expect(fetch()).rejects.toThrow(/has no incremental_book_L2 data/);
    expect(visible()).toEqual([]);
  });

  it("reads days, months and ranges", () => {
    expect(parseDays(["2024-02-28..2024-03-01", "2023-12..2024-01"]).join()).toBe(
      "2023-12-01,2024-01-01,2024-02-28,2024-02-29,2024-03-01",
    );
    expect(() => parseDays(["2023-02-29"])).toThrow(/is not a date/);
    expect(latestFreeDay(Date.parse("2024-03-01T12:00Z"))).toBe("2024-02-01");
  });
});
