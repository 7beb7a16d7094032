import { z } from "zod";
import type { PastTrial } from "../proposers/history.js";
import type { Explorer } from "./explorer.js";

/** Who calls a tool: a model in an episode, or an outside agent. */
export interface Caller {
  readonly episodeId?: number;
  explorer(): Promise<Explorer>;
  /** The finished trials, or undefined where they are tested after the caller has gone. */
  submit(sources: readonly string[]): Promise<readonly (PastTrial & { promoted: boolean })[] | undefined>;
}

/** One definition serves function calling and MCP. */
export interface Tool<Who = Caller, Input extends z.ZodObject = z.ZodObject> {
  readonly description: string;
  readonly input: Input;
  /** Whether it spends nothing and leaves the registry alone. */
  readonly readOnly: boolean;
  /** Text, or an object for JSON. */
  run(caller: Who, input: z.output<Input>): Promise<string | Record<string, unknown>>;
}

export const defineTool = <Input extends z.ZodObject, Who = Caller>(tool: Tool<Who, Input>): Tool<Who> =>
  tool;

/** The most modules that one argument names. */
export const MAX_MODULES = 16;

export const moduleIds = z.array(z.string().max(300)).max(MAX_MODULES);
export const givenIds = moduleIds.optional().describe("Ids of modules to regress out besides the baseline");
