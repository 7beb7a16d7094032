import { ByteReader, piecesOf, sourceOf } from "../../data/bytes/byte-reader.js";
import { decompressed, HEAD_BYTES } from "../../data/bytes/open-bytes.js";
import { unrecognised } from "../../data/formats/unrecognised.js";
import { emptyNotes, openFormat, type OpenRecords } from "../../data/open-records.js";
import type { RecordChunk } from "../../data/records/record.js";
import type { Reading, ReadOptions } from "../../data/records/record-source.js";
import { repairRecords, SETTLE_NOW } from "../../data/records/repair-records.js";
import { InputError } from "../../errors.js";
import { within } from "./waits.js";
import { isCurrent, lastTimeOf } from "./wall-clock.js";

/** How long a stream's first bytes are collected, before its format is told from fewer than a file would give. */
const HEAD_WAIT_MS = 300;
const PIECE_BYTES = 1 << 18;
const LINE_FEED = 10;

const isText = (head: Buffer): boolean => !head.includes(0);

/** What may be shown to the formats while more is on its way: whole lines, and enough of them for a header and a row. */
function usablePart(head: Buffer): Buffer | undefined {
  if (!isText(head)) return head.length >= 8 ? head : undefined;
  const lines = head.subarray(0, head.lastIndexOf(LINE_FEED) + 1);
  return lines.includes("{") || lines.indexOf(LINE_FEED) + 1 < lines.length ? lines : undefined;
}

/** A time that this machine's clock bears out is no wild one, so its record need not wait for later ones. */
async function* vouched(chunks: AsyncIterable<RecordChunk>): AsyncGenerator<RecordChunk> {
  for await (const chunk of chunks) {
    const current = chunk.length > 0 && isCurrent(lastTimeOf(chunk));
    yield chunk;
    if (current) yield SETTLE_NOW;
  }
}

/**
 * The records in bytes that arrive over time, in any format that streams. With `mayBreak`, text that ends inside a
 * line is an error: what is there of it could read as a row with other numbers.
 */
export async function openByteStream(
  bytes: AsyncIterable<Uint8Array>,
  name: string,
  options: ReadOptions,
  mayBreak: boolean = false,
): Promise<OpenRecords> {
  const content = await decompressed(
    sourceOf(bytes, () => Promise.resolve()),
    name,
  );
  const pieces = piecesOf(content.unbuffered(), PIECE_BYTES);
  let arrived = Buffer.alloc(0);
  let next = pieces.next();

  async function* everything(): AsyncGenerator<Buffer> {
    let latest: Buffer = arrived;
    yield latest;
    for (let piece = await next; !piece.done; piece = await pieces.next()) yield (latest = piece.value);
    if (mayBreak && isText(arrived) && latest.at(-1) !== LINE_FEED) throw new Error("it ended inside a line");
  }

  async function attempt(head: Buffer, last: boolean): Promise<OpenRecords | undefined> {
    if (/^(PAR1|PK.{2}.?\0)/s.test(head.toString("latin1", 0, 6)))
      throw new InputError(
        `${name} is Parquet or a zip archive, which cannot stream. Give its path to --from.`,
      );
    const input = new ByteReader(sourceOf(everything(), () => content.close()));
    const reading: Reading = { path: name, name, options, input, head, ...emptyNotes() };
    const opened = await openFormat(reading).catch((error: unknown) => {
      // A table's columns may show only in later lines.
      if (last || !isText(head) || !(error instanceof InputError)) throw error;
    });
    if (opened) return { ...opened, chunks: repairRecords(vouched(opened.chunks), reading) };
    if (last) throw unrecognised(reading);
    return undefined;
  }

  for (let due = Infinity; ;) {
    const piece = await within(due - performance.now(), next);
    if (piece && !piece.done) {
      arrived = Buffer.concat([arrived, piece.value]);
      next = pieces.next();
      // If the format is told first, a failure is met where the rest is read.
      next.catch(() => undefined);
      due = Math.min(due, performance.now() + HEAD_WAIT_MS);
    }
    const last = piece?.done === true || arrived.length >= HEAD_BYTES;
    if (!last && piece && performance.now() < due) continue;
    const head = last ? arrived.subarray(0, HEAD_BYTES) : usablePart(arrived);
    const opened = head && (await attempt(head, last));
    if (opened) return opened;
    due = Infinity;
  }
}
