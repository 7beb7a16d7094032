import { gzipSync } from "node:zlib";
import { compressFrame } from "../../../engine/data/bytes/zstd.js";
import type { ReadOptions } from "../../../engine/data/open-book.js";
import { columnMappingSchema } from "../../../engine/data/records/column-mapping-schema.js";
import { anyRecord, dbnFile, dbnHeader, mboRecord, mbpRecords } from "./dbn-writer.js";
import { asMbo, type Message } from "./market.js";
import {
  CAPTURE_COLUMNS,
  captureRows,
  csvOf,
  databentoJson,
  databentoRows,
  itchFile,
  lobsterRows,
  parquetFile,
} from "./writers.js";

export interface Sample {
  name: string;
  format: string;
  content: Buffer;
  options?: ReadOptions;
}

const zstd = (content: string | Buffer) => compressFrame(Buffer.from(content));
const SKIPPABLE_FRAME = Buffer.from("502a4d180400000001020304", "hex");

/** One market in every order-level format. */
export function samplesOf(messages: Message[]): Sample[] {
  const records = asMbo(messages);
  const body = Buffer.concat(records.map((record) => mboRecord(record)));
  const quotes = mbpRecords(records, 1);
  const mixed = records.flatMap((record, at) => [quotes[at], anyRecord(0x17, 320), mboRecord(record)]);
  const frames = [dbnHeader(), body.subarray(0, 100), body.subarray(100)].map(zstd);
  const pandas = databentoRows(records, "pandas");
  const sample = (format: string, name: string, content: string | Buffer, options?: ReadOptions) => ({
    ...{ name, format, options },
    content: Buffer.from(content),
  });
  return [
    sample("dbn", "DBN 3", dbnFile(records)),
    sample("dbn", "DBN 1", dbnFile(records, { version: 1 })),
    sample("dbn", "DBN 2 with ts_out", dbnFile(records, { version: 2, tsOut: true })),
    sample("dbn", "DBN in several zstd frames", Buffer.concat([SKIPPABLE_FRAME, ...frames])),
    sample("dbn", "DBN of mixed record types", Buffer.concat([dbnHeader({ schema: 0xffff }), ...mixed])),
    sample(
      "dbn",
      "DBN files joined end to end",
      Buffer.concat([dbnFile(records.slice(0, 9), { version: 2 }), dbnFile(records.slice(9))]),
    ),
    sample("dbn", "a DBN fragment", body),
    sample("databento-csv", "raw CSV", csvOf(databentoRows(records, "raw"))),
    sample("databento-csv", "pretty CSV in zstd", zstd(csvOf(databentoRows(records, "pretty")))),
    sample("databento-csv", "pandas CSV", csvOf(pandas)),
    sample("databento-csv", "pandas CSV without ts_recv", csvOf(pandas.map((row) => row.slice(1)))),
    sample("databento-json", "raw JSON Lines", databentoJson(records, "raw")),
    sample("databento-json", "pretty JSON Lines in gzip", gzipSync(databentoJson(records, "pretty"))),
    sample("parquet", "Parquet with float prices", parquetFile(records)),
    sample("parquet", "Parquet with fixed prices", parquetFile(records, "fixed")),
    sample("lobster", "LOBSTER", csvOf(lobsterRows(messages))),
    sample("itch", "ITCH", itchFile(messages)),
    sample("itch", "ITCH in gzip", gzipSync(itchFile(messages))),
    sample("mapped-csv", "a mapped CSV", csvOf(captureRows(messages)), {
      columns: columnMappingSchema.parse(CAPTURE_COLUMNS),
    }),
  ];
}
