import { z } from "zod";

/** A field that some endpoint leaves out, sets to null or gives another type. */
export const optional = <T extends z.ZodType>(schema: T): z.ZodCatch<z.ZodOptional<T>> =>
  schema.optional().catch(undefined);

export const optionalText = optional(z.string());

/** The value that a text spells, or else the text. */
export function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
