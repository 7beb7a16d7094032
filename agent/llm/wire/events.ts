import { jsonOrText } from "./lenient.js";

export const END_OF_STREAM = "[DONE]";

/** Told by the text, since gateways mislabel both a stream and a whole reply. */
export function isEventStream(text: string): boolean {
  return /^\s*(data|event|id|retry)?:/.test(text);
}

/** The data of each server-sent event, parsed where it is JSON. */
export function eventsIn(text: string): unknown[] {
  return text
    .replace(/\r\n?/g, "\n")
    .split("\n\n")
    .flatMap((event) => {
      const lines = event
        .split("\n")
        .flatMap((line) => (line.startsWith("data:") ? [line.slice(5).trim()] : []));
      if (lines.length === 0) return [];
      const whole = jsonOrText(lines.join("\n"));
      // Some servers leave out the blank line between events.
      return typeof whole === "string" ? lines.map(jsonOrText) : [whole];
    });
}
