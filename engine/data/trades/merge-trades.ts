import { InputError } from "../../errors.js";
import { countAnomaly } from "../records/anomalies.js";
import { Int64 } from "../records/int64.js";
import {
  CODES,
  F_LAST,
  F_SNAPSHOT,
  RECORD_WORDS,
  type RecordChunk,
  TRADE,
  TS_RECV,
} from "../records/record.js";
import type { Reading, ReadOptions } from "../records/record-source.js";
import { SizeUnits } from "./size-units.js";
import { type TradeFile, TradeQueue } from "./trade-queue.js";
import { TradeWriter } from "./trade-writer.js";

/** Trades this near to either end of a book's file belong to its time. Further on, the book would stand frozen. */
const MARGIN_NS = 10_000_000_000n;
/** A next file that starts within this time takes up the same book, and trades go on until it does. */
const CONTINUED_WITHIN_NS = 600_000_000_000n;

/** Collects records in one buffer, which `take` lends out. */
class Merged {
  #words: Int32Array = new Int32Array(1 << 16);
  #end: number = 0;

  append(records: RecordChunk): void {
    if (this.#end + records.length > this.#words.length) {
      const words = new Int32Array(2 * (this.#end + records.length));
      words.set(this.#words);
      this.#words = words;
    }
    this.#words.set(records, this.#end);
    this.#end += records.length;
  }

  *take(): Generator<RecordChunk> {
    const chunk = this.#words.subarray(0, this.#end);
    this.#end = 0;
    if (chunk.length > 0) yield chunk;
  }
}

/** Passes over the trades before a time, and says how many there were. */
async function skipBefore(queue: TradeQueue, writer: TradeWriter, end: bigint | undefined): Promise<number> {
  let count = 0;
  for (
    let next;
    (next = queue.first) && (end === undefined || next.time.toBigInt() < end);
    await queue.shift()
  ) {
    if (next.action === TRADE) count++;
    writer.skip(next);
  }
  return count;
}

/**
 * Puts the trades and halts of other files between a file's events, by time. A trade goes before a book's change of the
 * same time, which may be its effect. Those before `from` and from `to` on belong to the neighbouring files.
 */
export async function* mergeTrades(
  book: {
    readonly reading: Reading;
    readonly sizeScale: number;
    readonly chunks: AsyncIterable<RecordChunk>;
  },
  { paths, from, to }: NonNullable<ReadOptions["trades"]>,
  open: (path: string) => Promise<TradeFile>,
): AsyncGenerator<RecordChunk> {
  const { anomalies, name } = book.reading;
  const queue = new TradeQueue();
  const writer = new TradeWriter(book.reading, book.sizeScale);
  const merged = new Merged();
  const units = new SizeUnits();
  const time = new Int64();
  let started = false;
  let previousCodes = F_LAST;
  let strangers = 0;
  let tradesName: string | undefined;

  async function takeUpTo(end: Int64): Promise<void> {
    for (let next = queue.first; next && !next.time.isAfter(end); next = queue.first) {
      const record = writer.write(next);
      if (record && next.action === TRADE) units.seeTrade(next.chunk, next.at, next.sizeScale);
      if (record) merged.append(record);
      else if (next.action === TRADE) strangers++;
      await queue.shift();
    }
  }

  try {
    for (const path of paths) if ((await queue.add(await open(path))) === TRADE) tradesName ??= path;
    for await (const chunk of book.chunks) {
      let copied = 0;
      for (let at = 0; at < chunk.length; at += RECORD_WORDS) {
        const codes = chunk[at + CODES];
        if (((codes >> 16) & 0xff) === TRADE && tradesName !== undefined) {
          throw new InputError(
            `${name} has trades of its own, which ${tradesName} would repeat. Leave that file out of \`data_paths\`.`,
          );
        }
        time.setWords(chunk[at + TS_RECV], chunk[at + TS_RECV + 1]);
        if (!started) {
          const early = await skipBefore(queue, writer, time.toBigInt() - MARGIN_NS);
          if (from === undefined) countAnomaly(anomalies, "trade_without_book", early);
          await skipBefore(queue, writer, time.toBigInt());
          started = true;
        }
        units.seeBook(chunk, at, book.sizeScale);
        const halt = writer.see(chunk, at, time);
        if (halt) {
          merged.append(chunk.subarray(copied, at));
          merged.append(halt);
          copied = at;
        }
        const betweenEvents = previousCodes & F_SNAPSHOT ? !(codes & F_SNAPSHOT) : previousCodes & F_LAST;
        previousCodes = codes;
        if (!betweenEvents || !queue.first || queue.first.time.isAfter(time)) continue;
        merged.append(chunk.subarray(copied, at));
        copied = at;
        await takeUpTo(time);
      }
      merged.append(chunk.subarray(copied));
      yield* merged.take();
    }
    if (!started) return;
    const last = time.toBigInt();
    time.setBigInt(to !== undefined && to - last <= CONTINUED_WITHIN_NS ? to - 1n : last + MARGIN_NS);
    if (previousCodes & (F_LAST | F_SNAPSHOT)) await takeUpTo(time);
    yield* merged.take();
    const late = await skipBefore(queue, writer, to === undefined ? undefined : to - MARGIN_NS);
    countAnomaly(anomalies, "trade_without_book", late + (writer.written === 0 ? strangers : 0));
  } finally {
    countAnomaly(anomalies, "size_units_differ", Number(units.differ));
    await queue.close(anomalies);
  }
}
