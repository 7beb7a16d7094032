import type { MarketOptions } from "../../../engine/synth/market-options.js";
import { marketStream } from "../../../engine/synth/market-stream.js";
import { dbnHeader } from "../../engine/data/dbn-writer.js";

/** A synthetic day's records. `sizes` multiplies every size, and `shift` is added to every price. */
export async function recordsOf(market: MarketOptions, { day = 0, sizes = 1, shift = 0 } = {}) {
  const records: Buffer[] = [];
  for await (const chunk of marketStream(market, day).chunks) {
    const bytes = Buffer.from(chunk.slice().buffer);
    for (let at = 0; at < bytes.length; at += 56) {
      const record = bytes.subarray(at, at + 56);
      record.writeUInt32LE(record.readUInt32LE(32) * sizes, 32);
      if (record.toString("latin1", 38, 39) !== "R")
        record.writeBigInt64LE(record.readBigInt64LE(24) + BigInt(shift * 1e9), 24);
      records.push(record);
    }
  }
  return records;
}

export const timeOf = (record: Buffer) => record.readBigUInt64LE(40);

/** One DBN file of several books, in time order. */
export function sharedFile(books: Record<string, Buffer[]>) {
  const mappings = Object.fromEntries(Object.keys(books).map((symbol, i) => [symbol, [{ id: i + 1 }]]));
  const all = Object.values(books).flatMap((records, i) =>
    records.map((record) => {
      const copy = Buffer.from(record);
      copy.writeUInt32LE(i + 1, 4);
      return { copy, time: timeOf(record) };
    }),
  );
  all.sort((a, b) => Number(a.time - b.time));
  return Buffer.concat([dbnHeader({ mappings }), ...all.map(({ copy }) => copy)]);
}
