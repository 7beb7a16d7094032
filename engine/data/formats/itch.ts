import { InputError } from "../../errors.js";
import { NS_PER_DAY } from "../../time/timestamp.js";
import type { RecordChunk } from "../records/record.js";
import type { Format, Reading } from "../records/record-source.js";
import { ItchConverter } from "./itch/converter.js";
import { lengthAt, LENGTHS } from "./itch/framing.js";

const BUFFER_BYTES = 1 << 18;

function isItch(head: Buffer): boolean {
  let at = 0;
  for (let count = 0; count < 2 && at + 3 <= head.length; count++) {
    const length = lengthAt(head, at);
    if (length === 0 || (count === 0 && length !== LENGTHS[head[2]])) return false;
    at += 2 + length;
  }
  // A zeroed prefix proves little, so the time of day must be possible too.
  return at > 0 && head.length >= 13 && head.readUIntBE(7, 6) < 2 * NS_PER_DAY;
}

async function* readMessages(reading: Reading): AsyncGenerator<RecordChunk> {
  const bytes = Buffer.alloc(BUFFER_BYTES);
  const converter = new ItchConverter(reading, bytes);
  let position = 0;
  let held = 0;
  for (let count; (count = await reading.input.readSome(bytes.subarray(held))) > 0;) {
    held += count;
    const used = converter.convert(held, position);
    if (converter.builder.length > 0) yield converter.builder.take();
    bytes.copyWithin(0, used, held);
    held -= used;
    position += used;
  }
  // Nasdaq ends a session's file with a message of length zero.
  if (held > 0 && !(held === 2 && bytes.readUInt16BE(0) === 0)) {
    throw new InputError(
      `${reading.name} is truncated: its ITCH data ends ${held} bytes into the message at byte ${position}. Download or copy it again.`,
    );
  }
}

export const itch: Format = {
  id: "itch",
  open: (reading) =>
    isItch(reading.head)
      ? { description: "Nasdaq TotalView-ITCH 5.0", chunks: readMessages(reading) }
      : undefined,
};
