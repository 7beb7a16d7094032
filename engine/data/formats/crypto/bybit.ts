import { countAnomaly } from "../../records/anomalies.js";
import { LEVEL_SIZE_SCALE } from "../../records/level-writer.js";
import { ASK, BID } from "../../records/record.js";
import type { Format, Reading } from "../../records/record-source.js";
import { Capture, captureHead, type CaptureConverter } from "./capture.js";
import { DepthStream } from "./depth-stream.js";
import { isMessage, type Message, MessageError, textField, wholeField } from "./message-fields.js";
import { NamedBooks } from "./named-books.js";

const TOPIC = /^(?:orderbook\.(\d+)|publicTrade)\.(.+)$/;

interface State {
  readonly depth: DepthStream;
  /** Of the deepest topic so far. Each topic numbers its own updates, so only one can make the book. */
  levels: number;
}

class BybitConverter implements CaptureConverter {
  readonly #reading: Reading;
  readonly #capture: Capture;
  readonly #books: NamedBooks<State>;

  constructor(reading: Reading, capture: Capture) {
    this.#reading = reading;
    this.#capture = capture;
    this.#books = new NamedBooks<State>(reading, "bybit", () => ({ depth: new DepthStream(), levels: 0 }));
  }

  convert(message: Message): void {
    const topic = typeof message.topic === "string" ? TOPIC.exec(message.topic) : null;
    if (!topic) return void this.#reading.otherRecords++;
    const { instrument, state } = this.#books.of(topic[2]);
    this.#capture.begin(instrument, wholeField(message.ts, "a time"));
    if (topic[1]) this.#changeBook(message, Number(topic[1]), state);
    else for (const trade of [message.data].flat()) this.#trade(isMessage(trade) ? trade : {});
    this.#capture.end();
  }

  #changeBook({ type, data }: Message, levels: number, state: State): void {
    const capture = this.#capture;
    const { depth } = state;
    if (type !== "snapshot" && type !== "delta") throw new MessageError('"type" must be snapshot or delta');
    const takesOver = levels > state.levels && (type === "snapshot" || depth.bookId === undefined);
    if (takesOver) depth.restart();
    else if (levels !== state.levels) return countAnomaly(capture.anomalies, "coarser_schema");
    state.levels = levels;

    const { u, b, a } = isMessage(data) ? data : ({} as Message);
    const id = wholeField(u, "an update id");
    const change = { id, bids: capture.fields.levels(b), asks: capture.fields.levels(a) };
    if (type === "delta") return depth.update({ ...change, follows: id - 1 }, capture);
    // A snapshot that merely takes its turn in the stream, as at the end of each download, needs no clear.
    const inTurn = id === depth.bookId || id - 1 === depth.bookId || (levels === 1 && id > 1);
    if (!inTurn) depth.restart();
    depth.restate(change, capture);
    depth.continueFrom(id, capture);
  }

  #trade({ S: side, p: price, v: size, i: id, BT: isBlock }: Message): void {
    if (isBlock === true) return countAnomaly(this.#capture.anomalies, "off_book_trade");
    if (!/^(Buy|Sell)$/.test(textField(side, "a side"))) throw new MessageError('"S" must be Buy or Sell');
    this.#capture.trade(side === "Buy" ? BID : ASK, this.#capture.fields.level(price, size), id);
  }
}

/** Bybit's order-book downloads, and captures of its v5 streams. */
export const bybit: Format = {
  id: "bybit",
  open(reading) {
    const head = captureHead(reading);
    if (!head || !/"topic"\s*:\s*"(orderbook\.\d+|publicTrade)\./.test(head)) return undefined;
    const capture = new Capture(reading);
    return {
      description: "Bybit messages",
      sizeScale: LEVEL_SIZE_SCALE,
      chunks: capture.records(new BybitConverter(reading, capture)),
    };
  },
};
