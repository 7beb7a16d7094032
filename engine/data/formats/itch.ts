import { InputError } from "../../errors.js";
import { NS_PER_DAY } from "../../time/timestamp.js";
import { countAnomaly } from "../records/anomalies.js";
import { writeFill, writeTrade } from "../records/execution.js";
import { OpenOrders } from "../records/open-orders.js";
import {
  ADD,
  ASK,
  BID,
  CANCEL,
  F_LAST,
  NO_SIDE,
  NONE,
  type RecordChunk,
  TRADE,
  TWO_TO_32,
} from "../records/record.js";
import { RecordBuilder, RecordDraft } from "../records/record-builder.js";
import type { Format, Reading } from "../records/record-source.js";
import { newYorkDay } from "../table/new-york-day.js";

const BUFFER_BYTES = 1 << 18;
/** Each message type's length, by its letter's code. 0 for unknown types. */
const LENGTHS = new Uint8Array(256);
for (const entry of "S12 R39 A36 F40 E31 C36 X23 D19 U35 P44 Q40 H25 Y20 L26 V35 W12 K28 J35 h21 B19 I50 N20 O48".split(
  " ",
)) {
  LENGTHS[entry.charCodeAt(0)] = Number(entry.slice(1));
}
const BOOK_MESSAGES = "AFECXDUPQ";
/** Where a message names its stock. */
const STOCK_AT: Readonly<Partial<Record<string, number>>> = { R: 11, A: 24, F: 24, P: 24, Q: 19 };

interface Order {
  readonly side: number;
  /** Dollars × 10,000. */
  readonly price: number;
  size: number;
}

/** The length of the message whose prefix is at `at`, or 0 if it cannot be one. Some rewritten files zero the prefix. */
function lengthAt(bytes: Buffer, at: number): number {
  const stated = (bytes[at] << 8) | bytes[at + 1];
  const known = LENGTHS[bytes[at + 2]];
  return stated === 0 ? known : stated >= known ? stated : 0;
}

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
  const converter = new Converter(reading, bytes);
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
  if (held > 0) {
    throw new InputError(
      `${reading.name} is truncated: its ITCH data ends ${held} bytes into the message at byte ${position}. Download or copy it again.`,
    );
  }
}

class Converter {
  readonly builder: RecordBuilder = new RecordBuilder();
  readonly #draft: RecordDraft = new RecordDraft();
  readonly #reading: Reading;
  readonly #bytes: Buffer;
  readonly #midnightS: number;
  readonly #orders: OpenOrders<number | bigint, Order>;
  readonly #symbols: (string | undefined)[] = new Array<undefined>(1 << 16).fill(undefined);
  /** Stocks that were not asked for. Each yields one record, so that an error can list it, and no more. */
  readonly #passedOver: Uint8Array = new Uint8Array(1 << 16);

  constructor(reading: Reading, bytes: Buffer) {
    this.#reading = reading;
    this.#bytes = bytes;
    this.#midnightS = newYorkDay(reading).midnightS;
    this.#orders = new OpenOrders(reading.name);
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
    if (!BOOK_MESSAGES.includes(type)) return void reading.otherRecords++;

    const time = bytes.readUIntBE(at + 5, 6);
    const seconds = Math.floor(time / 1e9);
    draft.tsRecv.setParts(this.#midnightS + seconds, time - seconds * 1e9);
    draft.tsEvent.copy(draft.tsRecv);
    draft.instrument = locate;
    const asked = reading.options.instrument?.trim();
    if (asked !== undefined && symbol !== undefined && asked !== symbol && asked !== String(locate)) {
      this.#passedOver[locate] = 1;
      this.#write(NONE);
    } else if (type === "A" || type === "F") {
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

export const itch: Format = {
  id: "itch",
  open: (reading) =>
    isItch(reading.head)
      ? { description: "Nasdaq TotalView-ITCH 5.0", chunks: readMessages(reading) }
      : undefined,
};
