import { ByteReader } from "../../bytes/byte-reader.js";
import { unzstd } from "../../bytes/zstd.js";
import type { Format } from "../../records/record-source.js";
import { BOOK_RECORD_WORDS } from "./layout.js";
import { readDbnMetadata, readDbzMetadata } from "./metadata.js";
import { readRecords } from "./records.js";

const TS_OUT_WORDS = 2;

/** A fragment has records and no metadata. Its first one must describe a book. */
function isFragment(head: Buffer): boolean {
  const [length, type] = head;
  const least = BOOK_RECORD_WORDS[type];
  return (
    least !== undefined &&
    (length === least || length === least + TS_OUT_WORDS) &&
    head.subarray(0, 8).includes(0)
  );
}

/** Databento Binary Encoding, with its fragments and its forerunner DBZ. */
export const dbn: Format = {
  id: "dbn",
  async open(reading) {
    const { head, input } = reading;
    // Text can start with these letters too, but has no zero bytes.
    if (head.toString("latin1", 0, 3) === "DBN" && (head.length < 128 || head.subarray(3, 128).includes(0))) {
      const metadata = await readDbnMetadata(reading);
      return { description: metadata.description, chunks: readRecords(reading, input, metadata) };
    }
    if (head.toString("latin1", 8, 12) === "DBZ\x01") {
      const metadata = await readDbzMetadata(reading);
      const records = new ByteReader(unzstd(input, reading.name));
      return { description: metadata.description, chunks: readRecords(reading, records, metadata) };
    }
    if (!isFragment(head)) return undefined;
    const metadata = { schema: "mixed", description: "DBN fragment", bytes: 0 };
    return { description: metadata.description, chunks: readRecords(reading, input, metadata) };
  },
};
