/*
 * What `live --record` writes: one book's records, as the features saw them.
 *
 *   a line of JSON   then blocks, each a u32 length and one zstd frame of whole records
 *
 * A block is written in one piece, so a kill can tear only the last.
 */
import { z } from "zod";
import { InputError, messageOf } from "../../../errors.js";
import { parseStored } from "../../../stored-format.js";
import { ByteReader, sourceOf } from "../../bytes/byte-reader.js";
import { compressFrame, unzstd } from "../../bytes/zstd.js";
import { countAnomaly } from "../../records/anomalies.js";
import { HEADER, KIND_PLAIN, RECORD_BYTES, RECORD_WORDS, type RecordChunk } from "../../records/record.js";
import { CHUNK_RECORDS } from "../../records/record-builder.js";
import { carry, type Format, type Reading } from "../../records/record-source.js";

const VERSION = 1;
const START = '{"touchstone":"recording",';
const MAX_BLOCK_BYTES = 2 * CHUNK_RECORDS * RECORD_BYTES;

const headerSchema = z.object({
  instrument_id: z.int().nonnegative(),
  symbols: z.array(z.string()),
  size_scale: z.number().min(1),
  /** It takes up the book of the file before it. */
  continues: z.boolean(),
});
export type RecordingHeader = z.output<typeof headerSchema>;

export function recordingStart(header: RecordingHeader): Buffer {
  return Buffer.from(`${JSON.stringify({ touchstone: "recording", version: VERSION, ...header })}\n`);
}

/** Of at most `CHUNK_RECORDS` records. */
export function recordingBlock(records: RecordChunk): Buffer {
  const frame = compressFrame(new Uint8Array(records.buffer, records.byteOffset, records.byteLength), 1);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(frame.length);
  return Buffer.concat([length, frame]);
}

async function* readBlocks({ input, name, anomalies }: Reading, start: number): AsyncGenerator<RecordChunk> {
  const bytes = Buffer.alloc(MAX_BLOCK_BYTES);
  const words = new Int32Array(bytes.buffer);
  async function* frames(): AsyncGenerator<Buffer> {
    for (let position = start, prefix; (prefix = await input.take(4)).length > 0;) {
      const length = prefix.length === 4 ? prefix.readUInt32LE() : 1;
      if (length > MAX_BLOCK_BYTES) throw new Error(`the block at byte ${position} is too long`);
      const frame = await input.take(length);
      if (frame.length < length) return countAnomaly(anomalies, "cut_last_line");
      yield frame;
      position += 4 + length;
    }
  }
  const records = new ByteReader(
    unzstd(
      sourceOf(frames(), () => Promise.resolve()),
      name,
    ),
  );
  try {
    for (let count; (count = await records.readSome(bytes.subarray(0, MAX_BLOCK_BYTES / 2))) > 0;) {
      const rest = (RECORD_BYTES - (count % RECORD_BYTES)) % RECORD_BYTES;
      if ((await records.read(bytes.subarray(count, count + rest))) < rest)
        throw new Error("a record is cut short");
      const chunk = words.subarray(0, (count + rest) / 4);
      for (let at = HEADER; at < chunk.length; at += RECORD_WORDS)
        if ((chunk[at] & 0xf0ff) !== (RECORD_WORDS | (KIND_PLAIN << 8)))
          throw new Error("it holds no records");
      yield chunk;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} is a damaged recording (${messageOf(error)}). Copy it again.`);
  } finally {
    await records.close();
  }
}

export const recording: Format = {
  id: "recording",
  async open(reading) {
    const { head, name } = reading;
    if (head.toString("latin1", 0, START.length) !== START) return undefined;
    const length = head.indexOf("\n") + 1;
    const header = headerSchema.safeParse(parseStored(name, head.toString("utf8", 0, length), VERSION)).data;
    if (!header) throw new InputError(`${name} is a recording with a damaged first line. Copy it again.`);
    await reading.input.take(length);
    if (header.symbols.length > 0) reading.symbols.define(header.instrument_id, header.symbols);
    const chain = carry(reading, "recordings", () => ({ files: 0 }));
    if (chain.files++ === 0 && header.continues) countAnomaly(reading.anomalies, "no_snapshot");
    const chunks = readBlocks(reading, length);
    return { description: "A recording of a live stream", sizeScale: header.size_scale, chunks };
  },
};
