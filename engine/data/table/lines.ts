import { InputError } from "../../errors.js";
import { decoderFor } from "../../text/decode-text.js";
import type { ByteReader } from "../bytes/byte-reader.js";

/** Small enough for a piece to be a young, cheap string. */
const PIECE_BYTES = 1 << 16;
export const MAX_LINE_LENGTH = 1 << 20;

export interface Lines {
  /** `count` lines, each ending in a line feed, and then a part line to ignore. */
  readonly text: string;
  /** The number of the first of them, from 1. */
  readonly first: number;
  readonly count: number;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Streams text in any encoding and with any line ending, some lines at a time. */
export async function* readLines(input: ByteReader, name: string): AsyncGenerator<Lines> {
  const decode = decoderFor(await input.peek(4));
  const buffer = Buffer.alloc(PIECE_BYTES);
  let rest = "";
  let first = 1;
  for (let ended = false; !ended;) {
    const bytes = await input.readSome(buffer);
    ended = bytes === 0;
    // `join` gives one flat string, which is much faster to scan than the result of `+` or `slice`.
    let text = [rest, decode(buffer.subarray(0, bytes)), ended ? "\n" : ""].join("");
    // Files joined end to end have a mark in the middle too. Ctrl-Z ends some old Windows files.
    text = text.replaceAll("\ufeff", "").replaceAll("\x1a", "");
    // A carriage return at the very end may be half of a line ending.
    if (text.includes("\r")) text = text.replace(/\r{1,2}\n|\r(?!$)/g, "\n");
    const end = text.lastIndexOf("\n") + 1;
    if ((end === 0 ? text.length : text.indexOf("\n")) > MAX_LINE_LENGTH) {
      throw new InputError(
        `${name}, line ${first}: the line is longer than the limit of 1 MiB. The file is damaged, or has lost its line endings.`,
      );
    }
    const count = countLines(text);
    rest = text.slice(end);
    if (count > 0) yield { text, first, count };
    first += count;
  }
}
