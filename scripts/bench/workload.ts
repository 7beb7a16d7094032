import { appendFile, open, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { compressFrame } from "../../engine/data/bytes/zstd.js";
import type { BookStream } from "../../engine/data/records/book-stream.js";
import { openBook } from "../../engine/data/open-book.js";
import {
  CLEAR,
  CODES,
  F_LAST,
  F_SNAPSHOT,
  NO_SIDE,
  RECORD_WORDS,
  TS_EVENT,
  TS_RECV,
} from "../../engine/data/records/record.js";
import { InputError } from "../../engine/errors.js";
import { dbnHeader } from "../../engine/synth/dbn-header.js";
import { openingOf } from "../../engine/synth/instrument.js";
import { marketSettings } from "../../engine/synth/market-options.js";
import { marketStream } from "../../engine/synth/market-stream.js";
import { NS_PER_DAY } from "../../engine/time/timestamp.js";

const DAY = BigInt(NS_PER_DAY);
const BUSY_DAY_NS = 6.5 * 3600e9;
/** Longer silences are cut to this before a repeat is squeezed. */
const MAX_GAP_NS = 1e9;
const TIME_WORDS = RECORD_WORDS / 2;
const SYNTHETIC = marketSettings({ seed: 1, days: 1, durationS: 3600, eventRate: 15 });

/** One stretch of market data, which is repeated on later days to make files of any length. */
export class Workload {
  readonly description: string;
  /** It starts with a clear, and its snapshot has a closing flag, so that each repeat stands alone. */
  readonly #records: Int32Array;
  readonly #period: bigint;

  private constructor(description: string, records: Int32Array) {
    this.description = description;
    this.#records = records;
    const times = new BigUint64Array(records.buffer);
    this.#period = (times[times.length - 2] / DAY - times[TS_RECV / 2] / DAY + 1n) * DAY;
  }

  static async open(path: string | undefined): Promise<Workload> {
    if (path !== undefined) return new Workload(basename(path), await recordsOf(await openBook(path)));
    const market = marketStream(SYNTHETIC, 0);
    return new Workload("a synthetic market", await recordsOf(market));
  }

  /** How many repeats give at least this many records. */
  repeatsFor(records: number): number {
    return Math.ceil(records / this.recordsIn(1));
  }

  recordsIn(repeats: number): number {
    return (repeats * this.#records.length) / RECORD_WORDS;
  }

  /** Writes one trading day of 6.5 hours as compressed DBN, with the repeats squeezed into it. */
  async writeBusyDay(path: string, repeats: number, day: number): Promise<void> {
    const original = new BigUint64Array(this.#records.buffer);
    const elapsed = new Float64Array(original.length / TIME_WORDS);
    for (let i = 1; i < elapsed.length; i++) {
      const gap = Number(
        original[i * TIME_WORDS + TS_RECV / 2] - original[(i - 1) * TIME_WORDS + TS_RECV / 2],
      );
      elapsed[i] = elapsed[i - 1] + Math.min(Math.max(0, gap), MAX_GAP_NS);
    }
    const lengthNs = BUSY_DAY_NS / repeats;
    const squeeze = (0.999 * lengthNs) / elapsed[elapsed.length - 1];
    await writeFile(path, compressFrame(dbnHeader(SYNTHETIC, day)));
    for (let repeat = 0; repeat < repeats; repeat++) {
      const times = original.slice();
      const start = BigInt(openingOf(day).getTime()) * 1_000_000n + BigInt(Math.round(repeat * lengthNs));
      elapsed.forEach((time, i) => {
        const at = i * TIME_WORDS;
        const latency = times[at + TS_RECV / 2] - times[at + TS_EVENT / 2];
        times[at + TS_RECV / 2] = start + BigInt(Math.round(time * squeeze));
        times[at + TS_EVENT / 2] = times[at + TS_RECV / 2] - latency;
      });
      await appendFile(path, compressFrame(new Uint8Array(times.buffer)));
    }
  }

  /** Writes bare records, DBN or zstd-compressed DBN, by the path's ending. */
  async write(path: string, repeats: number, firstRepeat: number = 0): Promise<void> {
    const file = await open(path, "w");
    const append = (bytes: Uint8Array): Promise<void> =>
      file.appendFile(path.endsWith(".zst") ? compressFrame(bytes) : bytes);
    try {
      if (path.includes(".dbn")) await append(dbnHeader(SYNTHETIC, 0));
      for (let repeat = firstRepeat; repeat < firstRepeat + repeats; repeat++) {
        const times = new BigUint64Array(this.#records.slice().buffer);
        const shift = BigInt(repeat) * this.#period;
        for (let at = 0; at < times.length; at += RECORD_WORDS / 2) {
          times[at + TS_EVENT / 2] += shift;
          times[at + TS_RECV / 2] += shift;
        }
        await append(new Uint8Array(times.buffer));
      }
    } finally {
      await file.close();
    }
  }
}

async function recordsOf(stream: BookStream): Promise<Int32Array> {
  if (stream.sizeScale !== 1) throw new InputError(`${stream.name} has fractional sizes. Give an MBO file.`);
  const pieces = [Buffer.alloc(RECORD_WORDS * 4)];
  for await (const chunk of stream.chunks) pieces.push(Buffer.from(chunk.slice().buffer));
  const records = new Int32Array(new Uint8Array(Buffer.concat(pieces)).buffer);

  records.copyWithin(0, RECORD_WORDS, 2 * RECORD_WORDS);
  records[CODES] = F_SNAPSHOT | (CLEAR << 16) | (NO_SIDE << 24);
  for (let at = CODES; at < records.length; at += RECORD_WORDS) {
    const next = at + RECORD_WORDS < records.length ? records[at + RECORD_WORDS] : 0;
    if ((records[at] & F_SNAPSHOT) === 0) continue;
    records[at] = (next & F_SNAPSHOT) === 0 ? records[at] | F_LAST : records[at] & ~F_LAST;
  }
  return records;
}
