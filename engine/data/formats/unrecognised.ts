import { InputError } from "../../errors.js";
import { decodeText } from "../../text/decode-text.js";
import type { Reading } from "../records/record-source.js";

const UNPACK = "Unpack it first: only zip, gzip, bzip2 and zstd are read in place";
const AGAIN = "The download probably failed: fetch it again";
const KNOWN =
  "DBN, Databento's CSV, JSON Lines or Parquet, LOBSTER messages, ITCH 5.0, Tardis's CSV, or Binance's or Bybit's messages";

/** What people hand over by mistake: how it starts, what it is, and what to do. */
const BINARY_MISTAKES: readonly (readonly [string, string, string])[] = [
  ["504b0304", "a zip archive that is itself compressed or archived", "Unpack it first"],
  ["d0cf11e0", "an Excel workbook", "Use the original CSV"],
  ["425a68", "damaged bzip2 data", AGAIN],
  ["fd377a585a", "compressed with xz", UNPACK],
  ["377abcaf", "a 7-Zip archive", UNPACK],
  ["04224d18", "compressed with LZ4", UNPACK],
  ["4152524f5731", "an Arrow (Feather) file", "Save it as Parquet"],
  ["d4c3b2a1", "a packet capture", "Extract its ITCH messages first"],
];
const TEXT_MISTAKES: readonly (readonly [RegExp, string, string])[] = [
  [/^\s*</, "an HTML or XML page, not market data", AGAIN],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the data itself", "Run `git lfs pull`"],
  [/^\s*\{\s*"(detail|error|message)"/, "a server's error message, not market data", AGAIN],
  [/^\s*\[\s*\{/, "one JSON array", "Write one object on each line (JSON Lines)"],
  [/^(-?\d+,\d+,-?\d+,\d+,?)+\n/, "a LOBSTER orderbook file", "Name the message file beside it"],
];

/** Says what a file that no format took seems to be. */
export function unrecognised({ name, head }: Reading): InputError {
  const text = decodeText(head);
  if (text.trim() === "") return new InputError(`${name} is empty. Download or copy it again.`);
  const start = head.toString("hex", 0, 8);
  const mistake =
    BINARY_MISTAKES.find(([magic]) => start.startsWith(magic)) ??
    TEXT_MISTAKES.find(([look]) => look.test(text));
  if (mistake) return new InputError(`${name} is ${mistake[1]} (by its first bytes). ${mistake[2]}.`);
  if (head.toString("latin1", 257, 262) === "ustar")
    return new InputError(`${name} is a tar archive. ${UNPACK}.`);
  if (/[^\P{Cc}\n\t]/u.test(text.slice(0, 512))) {
    return new InputError(`${name} is in no known format: its first bytes are ${start}. Give ${KNOWN}.`);
  }
  const line = text.trimStart().split("\n", 1)[0].slice(0, 200);
  return new InputError(
    `${name} is in no known format: its first line is "${line}". Give ${KNOWN}, or describe this file with \`columns:\` in an experiment.`,
  );
}
