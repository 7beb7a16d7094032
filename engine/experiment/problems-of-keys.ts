import { z } from "zod";
import { nearestWord } from "../text/nearest-word.js";

type JsonSchema = z.core.JSONSchema._JSONSchema;

/** What to do about a key that is not among the `known` ones of its section. */
export function fixForKey(key: string, known: readonly string[], whole: z.ZodType): string {
  const homes = new Set(homesOf(key, z.toJSONSchema(whole, { io: "input", unrepresentable: "any" }), []));
  if (homes.size > 0) {
    const places = [...homes].map((home) => (home ? `under \`${home}:\`` : "at the top level, not indented"));
    return `It belongs ${places.join(" or ")}.`;
  }
  const nearest = nearestWord(key, known);
  if (nearest) return `Did you mean \`${nearest}\`?`;
  return known.length > 0 ? `Remove it, or use one of: ${known.join(", ")}.` : "Remove it.";
}

/** The sections that take this key, as dotted paths. */
function homesOf(key: string, schema: JsonSchema | JsonSchema[] | undefined, path: string[]): string[] {
  if (typeof schema !== "object") return [];
  if (Array.isArray(schema)) return schema.flatMap((each) => homesOf(key, each, path));
  const properties = Object.entries(schema.properties ?? {});
  return [
    ...(properties.some(([name]) => name === key) ? [path.join(".")] : []),
    ...properties.flatMap(([name, inner]) => homesOf(key, inner, [...path, name])),
    ...homesOf(key, schema.additionalProperties, [...path, "NAME"]),
    ...[schema.items, schema.anyOf, schema.oneOf].flatMap((inner) => homesOf(key, inner, path)),
  ];
}
