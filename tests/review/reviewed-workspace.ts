import { request } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll } from "vitest";
import type { DecisionContext } from "../../agent/decisions/decision-context.js";
import { serveReview } from "../../review/server/serve.js";
import { planted } from "../agent/lab.js";

/** Text that would run in a page, or in a spreadsheet, if it did not stay text. */
export const MARKUP = "=1+1 </script><img src=x onerror=document.title='run'> One-lot trades move the mid.";

export const withMarkup = {
  source: planted().replace(/hypothesis: ".*"/, `hypothesis: ${JSON.stringify(MARKUP)}`),
  prompt: `A private brief. ${MARKUP}`,
  reply: `A reply. ${MARKUP}`,
  spend: { tokens: 1200, dollars: 0.25 },
};

const closers: (() => Promise<void>)[] = [];
afterAll(() => Promise.all(closers.map((close) => close())));

interface Options {
  readonly headers?: Record<string, string>;
  readonly body?: string;
}

/** A review server on a free port, open until the test file ends. `fetch` would tidy paths and headers. */
export async function serve(context: DecisionContext) {
  const server = await serveReview(context, 0);
  closers.push(() => server.close());
  const url = new URL(server.address);
  const authorised = { Authorization: `Bearer ${url.searchParams.get("token")}` };
  const send = (path: string, { headers, body }: Options = {}) =>
    new Promise<{ status?: number; text: string }>((resolve, reject) => {
      const method = body === undefined ? "GET" : "POST";
      request({ host: "127.0.0.1", port: url.port, path, method, headers, agent: false }, (response) => {
        text(response).then((all) => resolve({ status: response.statusCode, text: all }), reject);
      })
        .on("error", reject)
        .end(body);
    });
  return {
    url,
    send,
    async get<Value>(path: string) {
      const answer = await send(`/api/${path}`);
      if (answer.status !== 200) throw new Error(`${answer.status} ${answer.text}`);
      return JSON.parse(answer.text) as Value;
    },
    decide: (decision: object, headers: Record<string, string> = {}) =>
      send("/api/decisions", { body: JSON.stringify(decision), headers: { ...authorised, ...headers } }),
  };
}
