/*
 * Thrift's compact protocol, as far as a Parquet footer uses it. It needs no schema, so fields that
 * Touchstone knows nothing of pass through unchanged.
 */

export type Value = bigint | Uint8Array | Struct | List;
/** Fields by id. A boolean's value is in its type. */
export type Struct = Map<number, { readonly type: number; value: Value }>;
export interface List {
  readonly type: number;
  readonly items: Value[];
}

const [STOP, TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, STRUCT] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 12,
];
const LONG_LIST = 15;

export function decodeStruct(bytes: Uint8Array): Struct {
  let at = 0;
  const take = (length: number): Uint8Array => Uint8Array.from(bytes.subarray(at, (at += length)));

  function varint(): bigint {
    let value = 0n;
    for (let shift = 0n; ; shift += 7n) {
      const byte = bytes[at++];
      value |= BigInt(byte & 127) << shift;
      if (byte < 128) return value;
    }
  }

  function integer(): bigint {
    const zigzag = varint();
    return (zigzag >> 1n) ^ -(zigzag & 1n);
  }

  function list(): List {
    const head = bytes[at++];
    const length = head >> 4 === LONG_LIST ? Number(varint()) : head >> 4;
    return { type: head & 15, items: Array.from({ length }, () => value(head & 15)) };
  }

  function struct(): Struct {
    const fields: Struct = new Map();
    for (let id = 0, head = bytes[at++]; head !== STOP; head = bytes[at++]) {
      const type = head & 15;
      id = head >> 4 === 0 ? Number(integer()) : id + (head >> 4);
      fields.set(id, { type, value: type === TRUE || type === FALSE ? take(0) : value(type) });
    }
    return fields;
  }

  function value(type: number): Value {
    if (type === I16 || type === I32 || type === I64) return integer();
    if (type === TRUE || type === FALSE || type === BYTE) return take(1);
    if (type === DOUBLE) return take(8);
    if (type === BINARY) return take(Number(varint()));
    if (type === LIST) return list();
    if (type === STRUCT) return struct();
    throw new Error(`A Parquet footer has the unexpected Thrift type ${type} before byte ${at}.`);
  }

  return struct();
}

export function encodeStruct(root: Struct): Uint8Array {
  const bytes: number[] = [];

  function varint(value: bigint): void {
    for (; value >= 128n; value >>= 7n) bytes.push(Number(value & 127n) | 128);
    bytes.push(Number(value));
  }

  function struct(fields: Struct): void {
    let previous = 0;
    for (const [id, field] of fields) {
      const isNear = id > previous && id - previous <= 15;
      bytes.push(isNear ? ((id - previous) << 4) | field.type : field.type);
      if (!isNear) write(I16, BigInt(id));
      write(field.type, field.value);
      previous = id;
    }
    bytes.push(STOP);
  }

  function write(type: number, value: Value): void {
    if (typeof value === "bigint") return varint((value << 1n) ^ (value >> 63n));
    if (value instanceof Map) return struct(value);
    if (value instanceof Uint8Array) {
      if (type === BINARY) varint(BigInt(value.length));
      return value.forEach((byte) => bytes.push(byte));
    }
    bytes.push((Math.min(value.items.length, LONG_LIST) << 4) | value.type);
    if (value.items.length >= LONG_LIST) varint(BigInt(value.items.length));
    for (const item of value.items) write(value.type, item);
  }

  struct(root);
  return Uint8Array.from(bytes);
}
