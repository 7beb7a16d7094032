import { InputError } from "../../errors.js";
import { formatTimestamp } from "../../time/timestamp.js";
import { countAnomaly } from "../records/anomalies.js";
import type { Anomalies } from "../records/book-stream.js";
import { Int64 } from "../records/int64.js";
import { CODES, RECORD_WORDS, type RecordChunk, TS_RECV } from "../records/record.js";
import type { Reading } from "../records/record-source.js";

/** Further back than this, a file is not merely jittery. */
const MAX_STEP_BACK_NS = 60e9;

export interface TradeFile {
  readonly reading: Reading;
  readonly sizeScale: number;
  readonly chunks: AsyncIterable<RecordChunk>;
}

/** Where one file of trades has been read to. */
export class TradeCursor {
  readonly reading: Reading;
  readonly sizeScale: number;
  /** Of the trade at `at`. It never decreases. */
  readonly time: Int64 = new Int64();
  chunk: RecordChunk = new Int32Array(0);
  at: number = 0;
  readonly #chunks: AsyncIterator<RecordChunk>;
  readonly #stamped: Int64 = new Int64();

  constructor({ reading, sizeScale, chunks }: TradeFile) {
    this.sizeScale = sizeScale;
    this.reading = reading;
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** `TRADE`, or in a file of statuses `HALT` or `RESUME`. */
  get action(): number {
    return (this.chunk[this.at + CODES] >> 16) & 0xff;
  }

  /** False if the chunk has run out, and `refill` is due. */
  step(): boolean {
    this.at += RECORD_WORDS;
    if (this.at >= this.chunk.length) return false;
    const stamped = this.#stamped;
    stamped.setWords(this.chunk[this.at + TS_RECV], this.chunk[this.at + TS_RECV + 1]);
    if (stamped.isAfter(this.time)) this.time.copy(stamped);
    else if (this.time.toNumber() - stamped.toNumber() > MAX_STEP_BACK_NS) {
      const [from, to] = [this.time, stamped].map((time) => formatTimestamp(time.toBigInt()));
      throw new InputError(`${this.reading.name} goes back from ${from} to ${to}. Sort its trades by time.`);
    }
    return true;
  }

  /** False at the end of the file. */
  async refill(): Promise<boolean> {
    do {
      const next = await this.#chunks.next();
      if (next.done) return false;
      this.chunk = next.value;
      this.at = -RECORD_WORDS;
    } while (!this.step());
    return true;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
    await this.reading.input.close();
  }
}

/** The trades of several files, in order of time. */
export class TradeQueue {
  readonly #all: TradeCursor[] = [];
  /** Those with trades left, the earliest first. */
  readonly #open: TradeCursor[] = [];

  /** The file whose trade is next. */
  get first(): TradeCursor | undefined {
    return this.#open.at(0);
  }

  /** Gives the action of the file's first record, if it has one. */
  async add(file: TradeFile): Promise<number | undefined> {
    const cursor = new TradeCursor(file);
    this.#all.push(cursor);
    if (!(await cursor.refill())) return undefined;
    this.#open.push(cursor);
    this.#sort();
    return cursor.action;
  }

  /** Moves past the next trade. It gives a promise only where it has to read, which is seldom. */
  shift(): Promise<void> | undefined {
    if (this.#open[0].step()) return void this.#sort();
    return this.#open[0].refill().then((more) => {
      if (!more) this.#open.shift();
      this.#sort();
    });
  }

  /** Adds what was odd in the files to `anomalies`. */
  async close(anomalies: Anomalies): Promise<void> {
    for (const cursor of this.#all) {
      await cursor.close();
      for (const [kind, count] of Object.entries(cursor.reading.anomalies))
        countAnomaly(anomalies, kind, count);
    }
  }

  #sort(): void {
    if (this.#open.length > 1)
      this.#open.sort((a, b) => Number(a.time.isAfter(b.time)) - Number(b.time.isAfter(a.time)));
  }
}
