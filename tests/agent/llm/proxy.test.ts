import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { describe, expect, it, onTestFinished } from "vitest";
import { Endpoint } from "../../../agent/llm/endpoint.js";
import { proxyFor } from "../../../agent/llm/proxy.js";
import { standInEndpoint } from "../../support/stand-in-endpoint.js";
import { MESSAGES, UNMETERED } from "./connect.js";

/** Forwards plain requests to one stand-in, and refuses tunnels. */
async function proxied() {
  const target = await standInEndpoint(["ok"]);
  const seen: string[] = [];
  const server = createServer((incoming, response) => {
    seen.push(`${incoming.url} ${incoming.headers["proxy-authorization"]}`);
    const onward = request(`${target.baseUrl}/chat/completions`, { method: "POST" }, (answer) =>
      answer.pipe(response),
    );
    incoming.pipe(onward);
  }).on("connect", (incoming, socket) => {
    seen.push(`CONNECT ${incoming.url}`);
    socket.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const proxy = `http://desk:hunter22@127.0.0.1:${(server.address() as AddressInfo).port}`;
  const ask = (environment: Record<string, string>, base_url = target.baseUrl) =>
    new Endpoint({ model: "m", base_url, request_retries: 0 }, environment).complete(
      { messages: MESSAGES },
      UNMETERED,
    );
  return { ...target, seen, proxy, ask };
}

describe("a proxy", () => {
  it("carries a request, with its own password, unless NO_PROXY exempts the host", async () => {
    const { ask, proxy, seen, baseUrl, requests } = await proxied();
    expect((await ask({ HTTP_PROXY: proxy })).content).toBe("ok");
    await ask({ HTTP_PROXY: proxy, no_proxy: "127.0.0.1" });
    await ask({ HTTPS_PROXY: proxy });
    expect(seen).toEqual([`${baseUrl}/chat/completions Basic ${btoa("desk:hunter22")}`]);
    expect(requests).toHaveLength(3);
  });

  it("is asked for a tunnel to HTTPS, and named without its password when it refuses", async () => {
    const { ask, proxy, seen, origin } = await proxied();
    const failed = ask({ https_proxy: proxy }, origin.replace("http", "https"));
    await expect(failed).rejects.toThrow(/^(?!.*hunter22).*through the proxy in https_proxy.*407/);
    expect(seen).toEqual([`CONNECT ${new URL(origin).host}`]);
  });

  it.each([
    ["https://api.example.test", "", true],
    ["https://api.example.test", "other.test, example.test", false],
    ["https://api.example.test", "*.example.test", false],
    ["https://api.example.test", "ample.test", true],
    ["https://api.example.test", "example.test:443", false],
    ["https://api.example.test", "example.test:8443", true],
    ["https://api.example.test", "*", false],
    ["https://192.0.2.7", "192.0.2.0/24", false],
    ["https://192.0.2.7", "192.0.3.0/24", true],
    ["https://[2001:db8::1]", "2001:db8::1", false],
    ["https://localhost:11434", "", false],
  ])("for %s with NO_PROXY=%j is chosen: %s", (url, NO_PROXY, isChosen) => {
    const proxy = proxyFor(new URL(url), { HTTPS_PROXY: "proxy.test:3128", NO_PROXY });
    expect(proxy?.url).toBe(isChosen ? "http://proxy.test:3128/" : undefined);
  });

  it("of another kind is refused by name", () => {
    const choose = () => proxyFor(new URL("https://example.test"), { HTTPS_PROXY: "socks5://proxy.test" });
    expect(choose).toThrow("HTTPS_PROXY is not the address of an HTTP proxy");
  });
});
