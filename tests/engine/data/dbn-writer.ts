import { type PlainRecord, ReferenceBook, total } from "../replay/book/reference-book.js";

export const UNDEFINED_PRICE = 2n ** 63n - 1n;

/** `from` and `to` are dates as YYYYMMDD. */
export type Mappings = Record<string, { id: number; from?: number; to?: number }[]>;

export function anyRecord(
  type: number,
  bytes: number,
  { time = 0n, instrument = 7, publisher = 2 }: Partial<PlainRecord> = {},
) {
  const record = Buffer.alloc(bytes);
  record.set([bytes / 4, type]);
  record.writeUInt16LE(publisher, 2);
  record.writeUInt32LE(instrument, 4);
  record.writeBigUInt64LE(time, 8);
  return record;
}

export function mboRecord(plain: PlainRecord, bytes = 56) {
  const record = anyRecord(0xa0, bytes, plain);
  record.writeBigUInt64LE(plain.id, 16);
  record.writeBigInt64LE(plain.price ?? UNDEFINED_PRICE, 24);
  record.writeUInt32LE(plain.size, 32);
  record[36] = plain.flags;
  record.write(plain.action + plain.side, 38);
  record.writeBigUInt64LE(plain.time, 40);
  return record;
}

/** Each MBO record as an MBP record that shows the book after it. */
export function mbpRecords(records: PlainRecord[], depth: 1 | 10) {
  const book = new ReferenceBook();
  return records.map((plain) => {
    book.apply(plain);
    const record = anyRecord(depth, 48 + 32 * depth, plain);
    record.writeBigInt64LE(plain.price ?? UNDEFINED_PRICE, 16);
    record.writeUInt32LE(plain.size, 24);
    record.write(plain.action + plain.side, 28);
    record[30] = plain.flags;
    record.writeBigUInt64LE(plain.time, 32);
    [book.levels("B"), book.levels("A")].forEach((levels, side) => {
      for (let level = 0; level < depth; level++) {
        const { price, queue } = levels[level] ?? { price: UNDEFINED_PRICE, queue: [] };
        record.writeBigInt64LE(price, 48 + 32 * level + 8 * side);
        record.writeUInt32LE(total(queue), 64 + 32 * level + 4 * side);
        record.writeUInt32LE(queue.length, 72 + 32 * level + 4 * side);
      }
    });
    return record;
  });
}

export function dbnHeader({
  version = 3,
  schema = 0,
  tsOut = false,
  mappings = { ACME: [{ id: 7 }] } as Mappings,
} = {}) {
  const width = version === 1 ? 22 : 71;
  const number = (value: number) => Buffer.from(Uint32Array.of(value).buffer);
  const text = (value: string) => Buffer.from(value.padEnd(width, "\0"));
  const symbols = Object.keys(mappings);
  const fixed = Buffer.alloc(112);
  fixed.write(`DBN${String.fromCharCode(version)}\0\0\0\0TEST.VENUE`);
  fixed.writeUInt16LE(schema, 24);
  fixed.set([1, 0, Number(tsOut)], version === 1 ? 58 : 50);
  if (version > 1) fixed.writeUInt16LE(width, 53);
  const lists = [number(symbols.length), ...symbols.map(text), number(0), number(0), number(symbols.length)];
  for (const [symbol, intervals] of Object.entries(mappings)) {
    lists.push(text(symbol), number(intervals.length));
    for (const { id, from = 20000101, to = 20990101 } of intervals)
      lists.push(number(from), number(to), text(String(id)));
  }
  const unpadded = Buffer.concat([fixed, ...lists]);
  const header = Buffer.concat([unpadded, Buffer.alloc(version === 3 ? -unpadded.length & 7 : 0)]);
  header.writeUInt32LE(header.length - 8, 4);
  return header;
}

export function dbnFile(records: PlainRecord[], options: Parameters<typeof dbnHeader>[0] = {}) {
  return Buffer.concat([
    dbnHeader(options),
    ...records.map((record) => mboRecord(record, options.tsOut ? 64 : 56)),
  ]);
}
