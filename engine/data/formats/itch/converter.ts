import { InputError } from "../../../errors.js";
import { countAnomaly } from "../../records/anomalies.js";
import { writeFill, writeTrade } from "../../records/execution.js";
import { OpenOrders } from "../../records/open-orders.js";
import { RecentKeys } from "../../records/recent-keys.js";
import { ADD, ASK, BID, CANCEL, F_LAST, NO_SIDE, NONE, TRADE, TWO_TO_32 } from "../../records/record.js";
import { RecordBuilder, RecordDraft } from "../../records/record-builder.js";
import { carry, type Reading } from "../../records/record-source.js";
import { StatusBoard } from "../../records/status-board.js";
import { newYorkDay } from "../../table/new-york-day.js";
import { lengthAt, LENGTHS } from "./framing.js";

const BOOK_MESSAGES = "AFECXDUPQ";
/** Where a message names its stock. */
const STOCK_AT: Readonly<Partial<Record<string, number>>> = { R: 11, A: 24, F: 24, P: 24, Q: 19 };

/** Where a message gives its match number. */
const MATCH_AT: Readonly<Partial<Record<string, number>>> = { E: 23, C: 23, P: 36, Q: 31 };
const REMEMBERED_MATCHES = 10_000;

interface Order {
  readonly side: number;
  /** Dollars × 10,000. */
  readonly price: number;
  size: number;
}

export class ItchConverter {
  readonly builder: RecordBuilder = new RecordBuilder();
  readonly #draft: RecordDraft = new RecordDraft();
  readonly #reading: Reading;
  readonly #bytes: Buffer;
  readonly #midnightS: number;
  readonly #orders: OpenOrders<number | bigint, Order>;
  readonly #symbols: (string | undefined)[];
  /** By match number, the latest message that had it. The two orders of a cross share one. */
  readonly #matches: RecentKeys<number, string>;
  readonly #statuses: StatusBoard;
  /** Stocks that were not asked for. Each yields one record, so that an error can list it, and no more. */
  readonly #passedOver: Uint8Array = new Uint8Array(1 << 16);

  constructor(reading: Reading, bytes: Buffer) {
    this.#reading = reading;
    this.#bytes = bytes;
    this.#midnightS = newYorkDay(reading).midnightS;
    // Orders and locate codes last one day.
    const day = `ITCH ${this.#midnightS}`;
    this.#orders = carry(reading, `${day} orders`, () => new OpenOrders(reading.name));
    this.#matches = carry(reading, `${day} matches`, () => new RecentKeys(REMEMBERED_MATCHES));
    this.#symbols = carry(reading, `${day} symbols`, () => new Array<undefined>(1 << 16).fill(undefined));
    for (const [locate, symbol] of this.#symbols.entries())
      if (symbol) reading.symbols.define(locate, [symbol]);
    this.#statuses = new StatusBoard(reading, this.builder, `${day} status`);
    this.#draft.flags = F_LAST;
  }

  /** Converts the whole messages in the first `end` bytes, and returns where they end. */
  convert(end: number, position: number): number {
    const bytes = this.#bytes;
    let at = 0;
    while (at + 3 <= end) {
      const length = lengthAt(bytes, at);
      if (length === 0) {
        throw new InputError(
          `${this.#reading.name} is damaged: the ITCH message at byte ${position + at} is too short for its type. Download or copy it again.`,
        );
      }
      if (at + 2 + length > end) break;
      if (LENGTHS[bytes[at + 2]] === 0) {
        this.#reading.otherRecords++;
        countAnomaly(this.#reading.anomalies, "unknown_message");
      } else if (this.#passedOver[(bytes[at + 3] << 8) | bytes[at + 4]] === 0) this.#convertMessage(at + 2);
      at += 2 + length;
    }
    return at;
  }

  #convertMessage(at: number): void {
    const bytes = this.#bytes;
    const draft = this.#draft;
    const reading = this.#reading;
    const type = String.fromCharCode(bytes[at]);
    const locate = bytes.readUInt16BE(at + 1);
    const symbol = this.#symbols[locate] ?? this.#readSymbol(at, type, locate);
    const time = bytes.readUIntBE(at + 5, 6);
    const seconds = Math.floor(time / 1e9);
    draft.tsRecv.setParts(this.#midnightS + seconds, time - seconds * 1e9);
    draft.tsEvent.copy(draft.tsRecv);
    draft.instrument = locate;
    if (!BOOK_MESSAGES.includes(type)) return this.#convertOther(at, type);
    const asked = reading.options.instrument?.trim();
    if (asked !== undefined && symbol !== undefined && asked !== symbol && asked !== String(locate)) {
      this.#passedOver[locate] = 1;
      this.#write(NONE);
      return this.builder.endGroup();
    }
    this.#statuses.admit(draft);
    if (this.#dropsRepeat(at, type)) reading.otherRecords++;
    else if (type === "A" || type === "F") {
      const side = bytes[at + 19] === BID ? BID : bytes[at + 19] === "S".charCodeAt(0) ? ASK : NO_SIDE;
      this.#add(at + 11, { side, size: bytes.readUInt32BE(at + 20), price: bytes.readUInt32BE(at + 32) });
    } else if (type === "P") {
      // Its side has always been B since July 2014, so it says nothing of the aggressor.
      this.#writeUnsidedTrade(bytes.readUInt32BE(at + 20), bytes.readUInt32BE(at + 32));
    } else if (type === "Q") {
      const size = bytes.readUInt32BE(at + 11) > 0 ? 0xfffffffe : bytes.readUInt32BE(at + 15);
      this.#writeUnsidedTrade(size, bytes.readUInt32BE(at + 27));
    } else this.#reduce(at, type);
    this.builder.endGroup();
  }

  #convertOther(at: number, type: string): void {
    const letter = (offset: number): string => String.fromCharCode(this.#bytes[at + offset]);
    this.#reading.otherRecords++;
    if (type === "S" && letter(11) === "E") this.#statuses.closeAll(this.#draft);
    // Halted, paused and quotation-only are all short of trading. An operational halt names its market.
    const state = type === "H" ? letter(19) : type === "h" && letter(19) === "Q" ? letter(20) : undefined;
    if (state !== undefined) this.#statuses.report(this.#draft, state === "T" ? "resume" : "halt");
  }

  /** Counts a trade that has been seen before, and says whether to leave it out. */
  #dropsRepeat(at: number, type: string): boolean {
    const offset = MATCH_AT[type];
    const match = offset === undefined ? 0 : this.#bytes.readUIntBE(at + offset + 2, 6);
    if (match === 0) return false;
    const message = this.#bytes.toString("latin1", at, at + LENGTHS[this.#bytes[at]]);
    if (this.#matches.get(match) !== message) {
      this.#matches.set(match, message);
      return false;
    }
    countAnomaly(this.#reading.anomalies, "duplicate_trade");
    return !this.#reading.options.strict;
  }

  #readSymbol(at: number, type: string, locate: number): string | undefined {
    const offset = STOCK_AT[type];
    if (offset === undefined) return undefined;
    const symbol = this.#bytes.toString("latin1", at + offset, at + offset + 8).trim();
    this.#reading.symbols.define(locate, [symbol]);
    return (this.#symbols[locate] = symbol);
  }

  /** Puts the order reference at `at` in the draft, and returns it. */
  #readId(at: number): number | bigint {
    const high = this.#bytes.readUInt32BE(at);
    const low = this.#bytes.readUInt32BE(at + 4);
    this.#draft.orderId.setWords(low, high);
    return high < 1 << 21 ? high * TWO_TO_32 + low : this.#bytes.readBigUInt64BE(at);
  }

  #setPrice(price: number): void {
    this.#draft.price.setNumber(price * 1e5);
  }

  #write(action: number): void {
    this.#draft.action = action;
    this.builder.write(this.#draft);
  }

  #add(idAt: number, order: Order): void {
    this.#orders.add(this.#readId(idAt), order);
    this.#draft.side = order.side;
    this.#draft.size = order.size;
    this.#setPrice(order.price);
    this.#write(ADD);
  }

  #writeUnsidedTrade(size: number, price: number): void {
    this.#draft.orderId.setWords(0, 0);
    this.#draft.side = NO_SIDE;
    this.#draft.size = size;
    this.#setPrice(price);
    this.#write(size > 0 ? TRADE : NONE);
  }

  /** An execution, cancel, delete or replace. */
  #reduce(at: number, type: string): void {
    const bytes = this.#bytes;
    const draft = this.#draft;
    const builder = this.builder;
    const id = this.#readId(at + 11);
    const order = this.#orders.get(id);
    draft.side = order?.side ?? NO_SIDE;
    draft.size = type === "D" || type === "U" ? (order?.size ?? 0) : bytes.readUInt32BE(at + 19);
    this.#orders.reduce(id, draft.size);

    const printed = type === "C" ? bytes[at + 31] === "Y".charCodeAt(0) : type === "E" && order !== undefined;
    if (printed) {
      this.#setPrice(type === "E" && order ? order.price : bytes.readUInt32BE(at + 32));
      writeTrade(builder, draft);
    }
    if (order) this.#setPrice(order.price);
    else draft.price.setPrice(NaN);
    if (order && (type === "E" || type === "C")) writeFill(builder, draft);
    else this.#write(CANCEL);
    if (type === "U") {
      this.#add(at + 19, {
        side: draft.side,
        size: bytes.readUInt32BE(at + 27),
        price: bytes.readUInt32BE(at + 31),
      });
    }
  }
}
