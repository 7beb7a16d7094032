import { countAnomaly } from "../../records/anomalies.js";
import { Int64 } from "../../records/int64.js";
import { LEVEL_SIZE_SCALE } from "../../records/level-writer.js";
import { ASK, BID } from "../../records/record.js";
import type { Format, Reading } from "../../records/record-source.js";
import { Capture, captureHead, type CaptureConverter } from "./capture.js";
import { type DepthSnapshot, DepthStream } from "./depth-stream.js";
import { isMessage, type Message, MessageError, textField, wholeField } from "./message-fields.js";
import { type NamedBook, NamedBooks } from "./named-books.js";

const HAS_SNAPSHOT = /"lastUpdateId"\s*:/;
const HAS_UPDATE = /"e"\s*:\s*"depthUpdate"/;
const HAS_OTHER =
  /"e"\s*:\s*"(trade|aggTrade|bookTicker)"|"u"\s*:\s*\d+\s*,\s*"s"\s*:\s*"[^"]+"\s*,\s*"b"\s*:\s*"/;
/** A stream that restates the best 5, 10 or 20 levels. */
const PARTIAL_DEPTH = /@depth\d+(@|$)/;
const OFF_BOOK: readonly unknown[] = ["INSURANCE_FUND", "ADL", "NA"];

interface State {
  readonly depth: DepthStream;
  /** The most detailed stream so far, which is the one that makes the book. */
  detail: "quotes" | "partial" | "updates";
  /** `trade` and `aggTrade` tell of the same trades, so only one is used. */
  trades?: unknown;
}

class BinanceConverter implements CaptureConverter {
  readonly #reading: Reading;
  readonly #capture: Capture;
  readonly #books: NamedBooks<State>;
  /** A snapshot names no symbol, and a spot one no time. The first waits for a message that has them. */
  #held: { readonly snapshot: Message; readonly arrival?: Int64 } | undefined;

  constructor(reading: Reading, capture: Capture, head: string) {
    this.#reading = reading;
    this.#capture = capture;
    this.#books = new NamedBooks<State>(reading, "binance", () => ({
      depth: new DepthStream(),
      detail: HAS_SNAPSHOT.test(head) || HAS_UPDATE.test(head) ? "partial" : "quotes",
      trades: /"e"\s*:\s*"trade"/.test(head) ? "trade" : undefined,
    }));
  }

  convert(message: Message): void {
    const data = isMessage(message.data) ? message.data : message;
    const stream = typeof message.stream === "string" ? message.stream : "";
    const isSnapshot = data.lastUpdateId !== undefined;
    const kind = isSnapshot ? "snapshot" : (data.e ?? (data.u !== undefined && "bookTicker"));
    if (!["snapshot", "depthUpdate", "bookTicker", "trade", "aggTrade"].some((known) => known === kind))
      return void this.#reading.otherRecords++;

    const named = data.s ?? data.symbol ?? (stream.split("@")[0].toUpperCase() || undefined);
    const book = isSnapshot && !named ? this.#onlyBook() : this.#books.of(textField(named, "a symbol"));
    const time = data.E ?? data.T;
    if (book && (this.#capture.arrival ?? time) !== undefined) this.#release(book, time);
    if (!book || !this.#capture.begin(book.instrument, time)) return this.#hold(data, isSnapshot);

    if (kind === "bookTicker") this.#quote(data, book.state);
    else if (kind === "trade" || kind === "aggTrade") this.#trade(data, book.state);
    else if (PARTIAL_DEPTH.test(stream)) this.#partial(data, book.state);
    else if (isSnapshot) this.#snapshot(data, book.state);
    else this.#update(data, book.state);
    this.#capture.end();
  }

  finish(): void {
    if (this.#held) this.#release(this.#books.all.at(0) ?? this.#books.of(""), undefined);
  }

  #onlyBook(): NamedBook<State> | undefined {
    const books = this.#books.all;
    if (books.length < 2) return books.at(0);
    throw new MessageError(
      `this snapshot names no symbol, and the file holds ${books.length}. Give it a "symbol", or keep a file for each`,
    );
  }

  #hold(snapshot: Message, isSnapshot: boolean): void {
    if (!isSnapshot) return void this.#reading.otherRecords++;
    if (this.#held && this.#books.all.length === 0 && (this.#held.arrival ?? this.#held.snapshot.E)) {
      // Snapshots with nothing between them: the book will have no name.
      const book = this.#books.of("");
      this.#release(book, undefined);
      return this.convert(snapshot);
    }
    // Any fault in it is reported with its own line.
    this.#levelsOf(snapshot);
    const arrival = this.#capture.arrival && new Int64();
    arrival?.copy(this.#capture.arrival ?? arrival);
    this.#held = { snapshot, arrival };
  }

  #release({ instrument, state }: NamedBook<State>, nextTime: unknown): void {
    if (!this.#held) return;
    const capture = this.#capture;
    const [{ snapshot, arrival }, current] = [this.#held, capture.arrival];
    this.#held = undefined;
    capture.arrival = arrival ?? (snapshot.E === undefined ? current : undefined);
    if (capture.begin(instrument, snapshot.E ?? (arrival ? undefined : nextTime))) {
      this.#snapshot(snapshot, state);
      capture.end();
    } else this.#reading.otherRecords++;
    capture.arrival = current;
  }

  #levelsOf(data: Message): DepthSnapshot {
    const { fields } = this.#capture;
    const id = wholeField(data.lastUpdateId ?? data.u, "an update id");
    return { id, bids: fields.levels(data.bids ?? data.b), asks: fields.levels(data.asks ?? data.a) };
  }

  #snapshot(data: Message, state: State): void {
    if (state.detail === "quotes") state.detail = "partial";
    state.depth.snapshot(this.#levelsOf(data), this.#capture);
  }

  #partial(data: Message, state: State): void {
    if (state.detail === "updates") return countAnomaly(this.#reading.anomalies, "coarser_schema");
    state.detail = "partial";
    state.depth.restate(this.#levelsOf(data), this.#capture);
  }

  #update(data: Message, state: State): void {
    if (state.detail === "quotes") this.#capture.writer.clear();
    state.detail = "updates";
    // Futures share their ids among symbols, so each update names the one before it. Spot's run on by one.
    const follows = wholeField(data.pu ?? data.U, "an update id") - (data.pu === undefined ? 1 : 0);
    state.depth.update({ ...this.#levelsOf(data), follows }, this.#capture);
  }

  #quote(data: Message, state: State): void {
    const { fields, writer } = this.#capture;
    const [bid, ask] = [fields.level(data.b, data.B), fields.level(data.a, data.A)];
    state.depth.quote({ id: wholeField(data.u, "an update id"), bid, ask }, this.#capture);
    if (state.detail !== "quotes") return;
    writer.draft.price.setNumber(bid[0]);
    writer.bids.push(writer.draft.price, bid[1]);
    writer.draft.price.setNumber(ask[0]);
    writer.asks.push(writer.draft.price, ask[1]);
    writer.show(1);
  }

  #trade(data: Message, state: State): void {
    if ((state.trades ??= data.e) !== data.e) return;
    if (OFF_BOOK.includes(data.X)) return countAnomaly(this.#reading.anomalies, "off_book_trade");
    if (typeof data.m !== "boolean") throw new MessageError('a trade needs "m" to be true or false');
    // `m` says that the buyer was the maker.
    const level = this.#capture.fields.level(data.p, data.q);
    this.#capture.trade(data.m ? ASK : BID, level, data.e === "trade" ? data.t : data.a);
  }
}

/** Raw messages of Binance's spot, USD-M and COIN-M streams, with their REST snapshots. */
export const binance: Format = {
  id: "binance",
  open(reading) {
    const head = captureHead(reading);
    if (!head || ![HAS_SNAPSHOT, HAS_UPDATE, HAS_OTHER].some((sign) => sign.test(head))) return undefined;
    const capture = new Capture(reading);
    return {
      description: "Binance messages",
      sizeScale: LEVEL_SIZE_SCALE,
      chunks: capture.records(new BinanceConverter(reading, capture, head)),
    };
  },
};
