import { InputError, messageOf } from "../../../errors.js";
import { decodeText } from "../../../text/decode-text.js";
import { countAnomaly } from "../../records/anomalies.js";
import type { Anomalies } from "../../records/book-stream.js";
import { Int64 } from "../../records/int64.js";
import { LevelWriter } from "../../records/level-writer.js";
import { RecentKeys } from "../../records/recent-keys.js";
import type { RecordChunk } from "../../records/record.js";
import { carry, type Reading } from "../../records/record-source.js";
import { readLines } from "../../table/lines.js";
import { NumberStyle } from "../../table/numbers.js";
import { CellError } from "../../table/table.js";
import type { DepthOutput } from "./depth-stream.js";
import { EpochTimeReader } from "./epoch-times.js";
import { isMessage, LevelFields, type Message, MessageError, wholeField } from "./message-fields.js";
import type { PriceLevel } from "./published-side.js";

const REMEMBERED_TRADES = 10_000;
/** 2001 and 2255, in milliseconds. Later numbers are microseconds, which Binance sends when asked to. */
const [EARLIEST_MS, LATEST_MS] = [1e12, 9e12];

/** What an exchange's format does with its messages. */
export interface CaptureConverter {
  convert(message: Message): void;
  finish?(): void;
}

/** The start of a file, if its lines are JSON objects with at most a time before each. */
export function captureHead({ head }: Reading): string | undefined {
  const text = decodeText(head);
  return /^(\d[\d.:TZ +-]*[\s,;|]*)?\{\s*"/m.test(text) ? text : undefined;
}

/** A file of one exchange's websocket messages, a line each, with or without its arrival time in front. */
export class Capture implements DepthOutput {
  readonly writer: LevelWriter;
  readonly anomalies: Anomalies;
  readonly fields: LevelFields;
  /** Of the current line, if it has one. */
  arrival: Int64 | undefined;
  readonly #reading: Reading;
  readonly #arrivals: EpochTimeReader = new EpochTimeReader({}, new NumberStyle("."));
  readonly #arrival: Int64 = new Int64();
  /** The time of the latest record. */
  readonly #clock: Int64;
  readonly #trades: RecentKeys<string, true>;

  constructor(reading: Reading) {
    this.#reading = reading;
    this.writer = new LevelWriter(reading);
    this.anomalies = reading.anomalies;
    this.fields = new LevelFields(reading.anomalies);
    this.#clock = carry(reading, "capture clock", () => new Int64());
    this.#trades = carry(reading, "capture trades", () => new RecentKeys<string, true>(REMEMBERED_TRADES));
  }

  /** Times the next records by the line's arrival, or else by the exchange's clock. False if nothing gives a time. */
  begin(instrument: number, exchangeTime: unknown): boolean {
    const { draft } = this.writer;
    const clock = this.#clock;
    draft.instrument = instrument;
    if (exchangeTime !== undefined) setEpochTime(draft.tsEvent, wholeField(exchangeTime, "a time"));
    if (this.arrival) clock.copy(this.arrival);
    else if (exchangeTime !== undefined) {
      countAnomaly(this.anomalies, "no_arrival_time");
      // Streams interleave, and the order of the lines is the order of arrival.
      if (draft.tsEvent.isAfter(clock)) clock.copy(draft.tsEvent);
    } else if (clock.high === 0) return false;
    else countAnomaly(this.anomalies, "untimed_message");
    draft.tsRecv.copy(clock);
    if (exchangeTime === undefined) draft.tsEvent.copy(clock);
    return true;
  }

  /** Makes what was written since `begin` one event. */
  end(): void {
    const { builder } = this.writer;
    if (builder.isGroupEmpty) this.writer.pass();
    builder.endEvent();
    builder.endGroup();
  }

  trade(aggressor: number, [price, size]: PriceLevel, id: unknown): void {
    if (typeof id === "string" || (typeof id === "number" && id > 0)) {
      const key = `${this.writer.draft.instrument} ${id}`;
      const repeated = this.#trades.get(key);
      this.#trades.set(key, true);
      if (repeated) countAnomaly(this.anomalies, "duplicate_trade");
      if (repeated && !this.#reading.options.strict) return;
    }
    this.writer.draft.price.setNumber(price);
    this.writer.trade(aggressor, size);
  }

  async *records(converter: CaptureConverter): AsyncGenerator<RecordChunk> {
    const { input, name } = this.#reading;
    const { builder } = this.writer;
    /** A line that is no whole message. Only the last may be so. */
    let broken: InputError | undefined;
    let messages = 0;
    for await (const { text, first, count } of readLines(input, name)) {
      for (const [index, line] of text.split("\n", count).entries()) {
        // hftbacktest's and Tardis's captures mark a lost connection with an empty line. The ids show it too.
        if (/^\s*(#|$)/.test(line)) continue;
        if (broken) throw broken;
        const refusal = (cause: string): InputError =>
          new InputError(`${name}, line ${first + index}: ${cause}. Mend or remove the line.`);
        try {
          converter.convert(this.#parse(line));
          messages++;
        } catch (error) {
          if (error instanceof CellError) throw refusal(`the text before the message ${error.message}`);
          if (!(error instanceof SyntaxError))
            throw error instanceof MessageError ? refusal(error.message) : error;
          broken = refusal(`not a whole JSON message (${messageOf(error)})`);
          // With all its braces closed it is damaged, and not cut.
          if (line.includes("}") && line.split("}").length >= line.split("{").length) throw broken;
        }
      }
      if (builder.length > 0) yield builder.take();
    }
    if (broken && messages === 0) throw broken;
    if (broken) countAnomaly(this.anomalies, "cut_last_line");
    converter.finish?.();
    if (builder.length > 0) yield builder.take();
  }

  #parse(line: string): Message {
    const start = line.indexOf("{");
    if (start < 0) throw new SyntaxError("it has no opening brace");
    const message: unknown = JSON.parse(start === 0 ? line : line.slice(start));
    let end = start;
    while (end > 0 && " \t,;:|".includes(line[end - 1])) end--;
    const timed = end > 0 && this.#arrivals.read(line, line.search(/\S/), end, this.#arrival);
    this.arrival = timed ? this.#arrival : undefined;
    return isMessage(message) ? message : {};
  }
}

function setEpochTime(into: Int64, time: number): void {
  const perSecond = time < LATEST_MS ? 1e3 : 1e6;
  const ms = time / (perSecond / 1e3);
  if (ms < EARLIEST_MS || ms >= LATEST_MS) throw new MessageError(`${time} is not a time in ms or µs`);
  into.setParts(Math.floor(time / perSecond), (time % perSecond) * (1e9 / perSecond));
}
