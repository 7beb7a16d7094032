import { InputError } from "../../../errors.js";
import { ByteReader } from "../../bytes/byte-reader.js";
import { unzstd } from "../../bytes/zstd.js";
import { LEVEL_TYPES, NO_BOOK_ADVICE } from "../../records/databento-types.js";
import type { Reading } from "../../records/record-source.js";

const NEWEST_VERSION = 3;
/** A month of every US option's mappings takes a few hundred megabytes. */
const MAX_METADATA_BYTES = 512 << 20;
const FIXED_BYTES = 100;
const V1_SYMBOL_BYTES = 22;
const INSTRUMENT_ID_STYPE = 0;
const MIXED_SCHEMA = 0xffff;
const SCHEMAS = (
  "mbo mbp-1 mbp-10 tbbo trades ohlcv-1s ohlcv-1m ohlcv-1h ohlcv-1d definition statistics status " +
  "imbalance ohlcv-eod cmbp-1 cbbo-1s cbbo-1m tcbbo bbo-1s bbo-1m"
).split(" ");
const BOOK_SCHEMAS = ["mbo", "tbbo", "mixed", ...[...LEVEL_TYPES.values()].map(({ schema }) => schema)];

export interface Metadata {
  readonly schema: string;
  readonly description: string;
  /** Where the records start, in decompressed bytes. */
  readonly bytes: number;
}

/** A fixed-width, NUL-padded string. */
export function stringAt(bytes: Buffer, at: number, width: number): string {
  return bytes.toString("latin1", at, at + width).split("\0", 1)[0];
}

function damaged({ name }: Reading, cause: string): InputError {
  return new InputError(`${name} has a damaged DBN header: ${cause}. Download or copy it again.`);
}

/** The block that follows the first 8 bytes, whose second half gives its length. */
async function takeBlock(reading: Reading): Promise<Buffer> {
  const truncated = (at: number): InputError =>
    new InputError(
      `${reading.name} is truncated: it ends at byte ${at}, inside its DBN header. Download it again.`,
    );
  const start = await reading.input.take(8);
  if (start.length < 8) throw truncated(start.length);
  const length = start.readUInt32LE(4);
  if (length < FIXED_BYTES || length > MAX_METADATA_BYTES) {
    throw damaged(
      reading,
      `byte 4 gives its length as ${length}, outside the limits of 100 bytes to 512 MiB`,
    );
  }
  const block = await reading.input.take(length);
  if (block.length < length) throw truncated(8 + block.length);
  return block;
}

function bookSchema({ name, options }: Reading, code: number): string {
  const schema = code === MIXED_SCHEMA ? "mixed" : (SCHEMAS.at(code) ?? `number ${code}`);
  if (BOOK_SCHEMAS.includes(schema) || (options.beside && ["trades", "status"].includes(schema)))
    return schema;
  throw new InputError(
    `${name} has the schema ${schema}, which holds no order book to replay. ${NO_BOOK_ADVICE}.`,
  );
}

function dayOf(yyyymmdd: number): number {
  const month = Math.floor(yyyymmdd / 100) % 100;
  return Date.UTC(Math.floor(yyyymmdd / 10_000), month - 1, yyyymmdd % 100) / 86_400_000;
}

/** `lists` holds the schema definition's length, three lists of symbols, then the mappings. */
function readMappings(
  reading: Reading,
  lists: Buffer,
  width: number,
  stypeIn: number,
  stypeOut: number,
): void {
  let position = 0;
  const advance = (bytes: number): number => {
    if (position + bytes > lists.length) throw damaged(reading, "its symbol lists run past its end");
    return (position += bytes) - bytes;
  };
  const number = (): number => lists.readUInt32LE(advance(4));
  const symbol = (): string => stringAt(lists, advance(width), width);

  if (number() !== 0)
    throw damaged(reading, "byte 108 announces a schema definition, which DBN does not have");
  for (let list = 0; list < 3; list++) advance(number() * width);
  for (let mappings = number(); mappings > 0; mappings--) {
    const requested = symbol();
    for (let intervals = number(); intervals > 0; intervals--) {
      const [from, to, resolved] = [dayOf(number()), dayOf(number()), symbol()];
      const [id, name] = stypeOut === INSTRUMENT_ID_STYPE ? [resolved, requested] : [requested, resolved];
      const hasIds = stypeOut === INSTRUMENT_ID_STYPE || stypeIn === INSTRUMENT_ID_STYPE;
      if (hasIds && name !== "" && /^\d+$/.test(id)) reading.symbols.define(Number(id), [name], from, to);
    }
  }
}

export async function readDbnMetadata(reading: Reading): Promise<Metadata> {
  const version = (await reading.input.peek(4)).at(3) ?? NEWEST_VERSION;
  if (version === 0) throw damaged(reading, "byte 3 gives its version as 0");
  if (version > NEWEST_VERSION) {
    throw new InputError(
      `${reading.name} is DBN version ${version} (byte 3), newer than the versions 1 to ${NEWEST_VERSION} that this release reads. Update Touchstone, or export the data as CSV.`,
    );
  }
  const block = await takeBlock(reading);
  const schema = bookSchema(reading, block.readUInt16LE(16));
  const stypes = version === 1 ? 50 : 42;
  const width = version === 1 ? V1_SYMBOL_BYTES : block.readUInt16LE(45);
  readMappings(reading, block.subarray(FIXED_BYTES), width, block[stypes], block[stypes + 1]);
  const description = [`DBN version ${version}`, schema, stringAt(block, 0, 16)].filter(Boolean).join(", ");
  return { schema, description, bytes: 8 + block.length };
}

/** DBZ, the forerunner of DBN, has its metadata in a skippable zstd frame and compresses the lists in it. */
export async function readDbzMetadata(reading: Reading): Promise<Metadata> {
  const block = await takeBlock(reading);
  const schema = bookSchema(reading, block.readUInt16LE(20));
  let packed = block.subarray(96);
  const source = {
    read(target: Uint8Array): Promise<number> {
      const count = packed.copy(target);
      packed = packed.subarray(count);
      return Promise.resolve(count);
    },
    close: () => Promise.resolve(),
  };
  const lists = await new ByteReader(unzstd(source, reading.name)).take(16 << 20);
  readMappings(reading, lists, V1_SYMBOL_BYTES, block[55], block[56]);
  return { schema, description: `DBZ, ${schema}, ${stringAt(block, 4, 16)}`, bytes: 0 };
}
