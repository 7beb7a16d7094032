import { z } from "zod";
import { defineTool } from "./tool.js";

export const MAX_NOTE_CHARS = 1200;

export const noteTool = defineTool({
  description: "Keeps a note for later episodes on this data: leads, dead ends and their figures.",
  input: z.object({ text: z.string().trim().min(1).max(MAX_NOTE_CHARS) }),
  readOnly: false,
  async run(caller, { text }) {
    const { ledger, key } = (await caller.explorer()).study;
    ledger.notes.add(key, text);
    return "Noted.";
  },
});
