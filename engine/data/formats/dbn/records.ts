import { InputError } from "../../../errors.js";
import type { ByteReader } from "../../bytes/byte-reader.js";
import { MBO } from "../../records/databento-types.js";
import { RECORD_BYTES, RECORD_WORDS, type RecordChunk, TS_RECV } from "../../records/record.js";
import { CHUNK_RECORDS } from "../../records/record-builder.js";
import type { Reading } from "../../records/record-source.js";
import { DbnConverter } from "./converter.js";
import { startsHeader } from "./layout.js";
import { type Metadata, readDbnMetadata } from "./metadata.js";

const PLAIN_HEADER = RECORD_WORDS | (MBO << 8);

/** Where the leading run of plain MBO records with usable times ends. */
function endOfPlainRun(words: Int32Array, end: number): number {
  let at = 0;
  while (at + RECORD_WORDS <= end && (words[at] & 0xffff) === PLAIN_HEADER && words[at + TS_RECV + 1] >= 0) {
    at += RECORD_WORDS;
  }
  return at;
}

/** Streams the records that follow the metadata. Plain MBO records are handed on where they were read. */
export async function* readRecords(
  reading: Reading,
  input: ByteReader,
  first: Metadata,
): AsyncGenerator<RecordChunk> {
  const bytes = Buffer.alloc(CHUNK_RECORDS * RECORD_BYTES);
  const words = new Int32Array(bytes.buffer);
  const converter = new DbnConverter(reading, first.schema, bytes, words);
  let position = first.bytes;
  let held = 0;
  for (let count; (count = await input.readSome(bytes.subarray(held))) > 0;) {
    held += count;
    const end = held >> 2;
    let used = first.schema === "mbo" ? endOfPlainRun(words, end) : 0;
    if (used > 0) yield words.subarray(0, used);
    used = converter.convert(used, end, position);
    if (converter.builder.length > 0) yield converter.builder.take();
    bytes.copyWithin(0, used * 4, held);
    held -= used * 4;
    position += used * 4;
    if (held < 4 || !startsHeader(words[0])) continue;

    // Files joined with `cat` each bring their own header.
    input.unread(bytes.subarray(0, held));
    const next = await readDbnMetadata({ ...reading, input });
    if (next.schema !== first.schema) {
      throw new InputError(
        `${reading.name} joins files of two schemas, ${first.schema} and, at byte ${position}, ${next.schema}. Keep them apart.`,
      );
    }
    position += next.bytes;
    held = 0;
  }
  if (held > 0) {
    throw new InputError(
      `${reading.name} is truncated: its DBN data ends ${held} bytes into the record at byte ${position}. Download or copy it again.`,
    );
  }
}
