import pl from "nodejs-polars";
import { type PlainRecord, ReferenceBook, total } from "../replay/book/reference-book.js";
import { UNDEFINED_PRICE } from "./dbn-writer.js";
import { asMbo, type Message, MIDNIGHT } from "./market.js";

const nineDecimals = (units: bigint) => {
  const digits = String(units < 0n ? -units : units).padStart(10, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -9)}.${digits.slice(-9)}`;
};
const isoTime = (time: bigint) =>
  `${new Date(Number(time / 1_000_000n)).toISOString().slice(0, 19)}${nineDecimals(time).slice(-10)}Z`;
export const csvOf = (rows: unknown[][], delimiter = ",") =>
  rows.map((row) => `${row.join(delimiter)}\n`).join("");

const SPELLINGS = {
  raw: { time: String, price: (price: bigint | null) => String(price ?? UNDEFINED_PRICE) },
  pretty: { time: isoTime, price: (price: bigint | null) => (price === null ? null : nineDecimals(price)) },
  pandas: {
    time: (time: bigint) => isoTime(time).replace("T", " ").replace("Z", "+00:00"),
    price: (price: bigint | null) =>
      price === null ? null : nineDecimals(price).replace(/(\.\d+?)0+$/, "$1"),
  },
};
export type Spelling = keyof typeof SPELLINGS;

function fieldsOf(record: PlainRecord, spelling: Spelling) {
  const { time, price } = SPELLINGS[spelling];
  const { action, side, size, flags, instrument = 7, publisher = 2 } = record;
  return {
    ts_recv: time(record.time),
    hd: { ts_event: time(record.time), rtype: 160, publisher_id: publisher, instrument_id: instrument },
    ...{ action, side, price: price(record.price), size, channel_id: 0, order_id: String(record.id), flags },
    ...{ ts_in_delta: 0, sequence: 0, symbol: "ACME" },
  };
}

/** A header, then a row for each record. */
export function databentoRows(records: PlainRecord[], spelling: Spelling): string[][] {
  const flat = records.map((record) => {
    const { ts_recv, hd, ...rest } = fieldsOf(record, spelling);
    return { ts_recv, ...hd, ...rest };
  });
  return [Object.keys(flat[0]), ...flat.map((row) => Object.values(row).map((cell) => String(cell ?? "")))];
}

export const databentoJson = (records: PlainRecord[], spelling: Spelling) =>
  records.map((record) => `${JSON.stringify(fieldsOf(record, spelling))}\n`).join("");

/** With the types and column order of Databento's `to_parquet`, written by Polars. */
export function parquetFile(records: PlainRecord[], prices: "float" | "fixed" = "float"): Buffer {
  const [header, ...rows] = databentoRows(records, prices === "float" ? "pretty" : "raw");
  const texts = pl.DataFrame(
    Object.fromEntries(header.map((name, at) => [name, rows.map((row) => row[at] || null)])),
  );
  const times = pl
    .Series(
      "t",
      BigInt64Array.from(records, (record) => record.time),
    )
    .cast(pl.Datetime("ns", "UTC"));
  return texts
    .select(
      ...["rtype", "flags"].map((name) => pl.col(name).cast(pl.UInt8)),
      ...["publisher_id", "instrument_id", "size"].map((name) => pl.col(name).cast(pl.UInt32)),
      pl.col("order_id").cast(pl.UInt64),
      pl.col("price").cast(prices === "float" ? pl.Float64 : pl.Int64),
      ...["action", "side", "symbol"].map((name) => pl.col(name)),
    )
    .withColumns(times.alias("ts_event"), times.alias("ts_recv"))
    .writeParquet({ compression: "snappy" });
}

export const lobsterRows = (messages: Message[]) =>
  messages.map(({ time, kind, id, size, price, side }) => {
    const type = { add: 1, cancel: 2, delete: 3, execute: 4 }[kind];
    return [nineDecimals(time - MIDNIGHT), type, id, size, price, side === "B" ? 1 : -1];
  });

/** The orderbook file's row after each message. */
export function lobsterBookRows(messages: Message[], depth: number): number[][] {
  const book = new ReferenceBook();
  return messages.map((message) => {
    asMbo([message]).forEach((record) => book.apply(record));
    const sides = [book.levels("A"), book.levels("B")];
    return [...Array(depth).keys()].flatMap((level) =>
      sides.flatMap(({ [level]: shown }, side) =>
        shown ? [Number(shown.price / 100_000n), total(shown.queue)] : [side ? -9999999999 : 9999999999, 0],
      ),
    );
  });
}

/** A field is text, or a number and its width in bytes. */
export function itchMessage(
  type: string,
  time: bigint,
  fields: (string | [number | bigint, number])[],
  locate = 1,
) {
  const bytesOf = (field: (typeof fields)[number]) =>
    typeof field === "string"
      ? Buffer.from(field)
      : Buffer.from(field[0].toString(16).padStart(field[1] * 2, "0"), "hex");
  const prefix: typeof fields = [type, [locate, 2], [0, 2], [time - MIDNIGHT, 6]];
  const body = Buffer.concat([...prefix, ...fields].map(bytesOf));
  return Buffer.concat([bytesOf([body.length, 2]), body]);
}

export function itchFile(messages: Message[], stock = "ACME", locate = 1) {
  const name = stock.padEnd(8);
  const orders = messages.map(({ time, kind, id, side, price, size }) => {
    const message = (type: string, ...fields: Parameters<typeof itchMessage>[2]) =>
      itchMessage(type, time, [[id, 8], ...fields], locate);
    if (kind === "add") return message("A", side === "B" ? "B" : "S", [size, 4], name, [price, 4]);
    if (kind === "execute") return message("E", [size, 4], [0, 8]);
    return kind === "cancel" ? message("X", [size, 4]) : message("D");
  });
  return Buffer.concat([
    itchMessage("S", MIDNIGHT, ["O"], 0),
    itchMessage("R", MIDNIGHT, [name, " ".repeat(20)], locate),
    ...orders,
  ]);
}

/** A capture in a venue's own words, with text ids. */
export const captureRows = (messages: Message[]) => [
  ["uuid", "received", "event", "is_buy", "px", "qty"],
  ...messages.map(({ time, kind, id, side, price, size }) => [
    `o-${id}`,
    time,
    `order_${kind}`,
    side === "B",
    price / 1e4,
    size,
  ]),
];
export const CAPTURE_COLUMNS = {
  ...{ time: "received", action: "event", side: "is_buy", price: "px", size: "qty", order_id: "uuid" },
  actions: { add: "order_add", cancel: "order_cancel", delete: "order_delete", execute: "order_execute" },
  sides: { bid: true, ask: false },
};
