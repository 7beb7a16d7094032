import { z } from "zod";
import type { ToolCall } from "../ledger/episodes.js";
import { clip } from "../prompt/markdown.js";
import { evaluateManyTool } from "./evaluate-many.js";
import { markoutsTool } from "./markouts.js";
import { noteTool } from "./note.js";
import { readTool } from "./read.js";
import { scanTool } from "./scan.js";
import { submitTool } from "./submit.js";
import { ToolError } from "./tool-error.js";
import type { Caller, Tool } from "./tool.js";

export const RESEARCH_TOOLS: Readonly<Record<string, Tool>> = {
  scan: scanTool,
  markouts: markoutsTool,
  evaluate_many: evaluateManyTool,
  read: readTool,
  note: noteTool,
  submit: submitTool,
};

/** For function calling. */
export const TOOL_DECLARATIONS = Object.entries(RESEARCH_TOOLS).map(([name, { description, input }]) => {
  const parameters = z.toJSONSchema(input, { io: "input" });
  // Gemini refuses it.
  delete parameters.$schema;
  return { name, description, parameters };
});

/** Models write null for an argument that they mean to leave out, and nothing at all for no arguments. */
function argumentsOf({ arguments: text }: ToolCall): unknown {
  try {
    return JSON.parse(text.trim() || "{}", (_, value: unknown) => value ?? undefined);
  } catch {
    throw new ToolError(
      "The arguments are not JSON, or were cut off. Call it again, with less if they were long.",
    );
  }
}

/** A model's own mistake is an answer. Any other failure rejects. */
export async function answerCall(caller: Caller, call: ToolCall): Promise<string> {
  try {
    if (!Object.hasOwn(RESEARCH_TOOLS, call.name))
      throw new ToolError(`There is no such tool. These exist: ${Object.keys(RESEARCH_TOOLS).join(", ")}.`);
    const tool = RESEARCH_TOOLS[call.name];
    const input = tool.input.strict().safeParse(argumentsOf(call));
    if (!input.success) throw new ToolError(clip(z.prettifyError(input.error), 600));
    const answer = await tool.run(caller, input.data);
    return typeof answer === "string" ? answer : JSON.stringify(answer);
  } catch (error) {
    if (error instanceof ToolError) return `Error: ${error.message}`;
    throw error;
  }
}
