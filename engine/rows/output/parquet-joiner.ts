import { decodeStruct, encodeStruct, type List, type Struct } from "./thrift.js";

/*
 * A Parquet file is   PAR1 | row groups | footer | footer length | PAR1
 * and only the footer holds offsets. So files with one schema join by copying their row groups and
 * shifting those offsets. nodejs-polars can only write a whole file; this makes it a batch writer.
 */
const MAGIC = Buffer.from("PAR1");
const TRAILER_BYTES = 8;

// Field ids from parquet.thrift.
const FILE = { rows: 3, rowGroups: 4 };
const ROW_GROUP = { chunks: 1, offset: 5, ordinal: 7 };
const CHUNK = { offset: 2, metadata: 3, pageIndexes: [4, 5, 6, 7] };
/** Of the first data page, the index page, the dictionary page and the Bloom filter. */
const METADATA_OFFSETS = [9, 10, 11, 14];

/** Turns whole Parquet files of one schema into the consecutive pieces of a single one. */
export class ParquetJoiner {
  #footer?: Struct;
  #length = 0;

  /** The bytes to append for this part: a view of it. */
  next(part: Buffer): Buffer {
    const footerEnd = part.length - TRAILER_BYTES;
    const footerStart = footerEnd - part.readUInt32LE(footerEnd);
    const footer = decodeStruct(part.subarray(footerStart, footerEnd));
    const start = this.#footer ? MAGIC.length : 0;
    const groups = structsIn(footer, FILE.rowGroups);
    for (const group of groups) moveRowGroup(group, BigInt(this.#length - start));

    if (this.#footer) {
      add(this.#footer, FILE.rows, footer.get(FILE.rows)?.value as bigint);
      structsIn(this.#footer, FILE.rowGroups).push(...groups);
    }
    this.#footer ??= footer;
    this.#length += footerStart - start;
    return part.subarray(start, footerStart);
  }

  /** The bytes that close the file. */
  end(): Buffer {
    if (!this.#footer) throw new Error("A Parquet file needs at least one part, even an empty one.");
    const footer = encodeStruct(this.#footer);
    const length = Buffer.alloc(4);
    length.writeUInt32LE(footer.length);
    return Buffer.concat([footer, length, MAGIC]);
  }
}

function moveRowGroup(group: Struct, shift: bigint): void {
  add(group, ROW_GROUP.offset, shift);
  group.delete(ROW_GROUP.ordinal);
  for (const chunk of structsIn(group, ROW_GROUP.chunks)) {
    add(chunk, CHUNK.offset, shift);
    // Page indexes are optional, and hold offsets of their own.
    for (const id of CHUNK.pageIndexes) chunk.delete(id);
    for (const id of METADATA_OFFSETS) add(chunk.get(CHUNK.metadata)?.value as Struct, id, shift);
  }
}

function structsIn(parent: Struct, id: number): Struct[] {
  return (parent.get(id)?.value as List).items as Struct[];
}

function add(parent: Struct, id: number, amount: bigint): void {
  const field = parent.get(id);
  if (field) field.value = (field.value as bigint) + amount;
}
