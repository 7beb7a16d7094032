import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { setImmediate as nextTurn } from "node:timers/promises";
import { VERSION } from "../../engine/installation.js";
import { Workbench, type WorkbenchOptions } from "./workbench.js";
import { TOOLS } from "./tools.js";

/** A client that hears of progress can keep waiting for a long replay. */
const HEARTBEAT_MS = 5000;

const INSTRUCTIONS =
  "Touchstone finds order-book features that predict returns. Call get_context, look with scan and markouts, " +
  "try modules with evaluate_many, then submit the best. Do not read the data files, the ledger or the runs folder: evidence on " +
  "validation and test data is worth nothing once you have seen them.";

function resultOf(answer: string | Record<string, unknown>): CallToolResult {
  if (typeof answer === "string") return { content: [{ type: "text", text: answer }] };
  return { content: [{ type: "text", text: JSON.stringify(answer) }], structuredContent: answer };
}

/** Serves on standard input and output, until the input ends and its calls are answered or `signal` aborts. */
export async function serve(options: WorkbenchOptions): Promise<void> {
  const workbench = new Workbench(options);
  const server = new McpServer({ name: "touchstone", version: VERSION }, { instructions: INSTRUCTIONS });
  const calls = new Set<Promise<unknown>>();

  for (const [name, tool] of Object.entries(TOOLS)) {
    const annotations = { readOnlyHint: tool.readOnly, destructiveHint: false, openWorldHint: false };
    const config = { description: tool.description, inputSchema: tool.input, annotations };
    server.registerTool(name, config, async (input, { _meta, sendNotification }) => {
      const progressToken = _meta?.progressToken;
      let progress = 0;
      const heartbeat = setInterval(() => {
        if (progressToken === undefined) return;
        const params = { progressToken, progress: ++progress };
        sendNotification({ method: "notifications/progress", params }).catch(() => undefined);
      }, HEARTBEAT_MS);
      const call = tool.run(workbench, input);
      calls.add(call);
      try {
        return resultOf(await call);
      } finally {
        clearInterval(heartbeat);
        calls.delete(call);
      }
    });
  }

  const ended = new Promise<void>((resolve) => {
    process.stdin.once("end", resolve);
    server.server.onclose = resolve;
    options.signal?.addEventListener("abort", () => resolve());
    if (options.signal?.aborted) resolve();
  });
  await server.connect(new StdioServerTransport());
  await ended;

  // A turn for the last requests to reach their tools, and another for the answers to be written.
  await nextTurn();
  await Promise.allSettled(calls);
  await nextTurn();
  await workbench.close().finally(() => server.close());
}
