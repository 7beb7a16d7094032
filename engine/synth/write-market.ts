import { existsSync } from "node:fs";
import { open } from "node:fs/promises";
import { resolve } from "node:path";
import { compressFrame } from "../data/bytes/zstd.js";
import { RECORD_WORDS } from "../data/records/record.js";
import { InputError } from "../errors.js";
import { publishFile } from "../storage/atomic-file.js";
import { dbnHeader } from "./dbn-header.js";
import { dateOf } from "./instrument.js";
import { type MarketOptions, type MarketSettings, marketSettings } from "./market-options.js";
import { marketStream } from "./market-stream.js";

export interface WriteMarketOptions extends MarketOptions {
  /** Made if missing. Generated days that it already holds for the same dates are replaced. */
  readonly directory: string;
  /** Called as each day's file is finished, with the totals so far. */
  readonly onDay?: (days: number, records: number) => void;
}

export interface WrittenMarket {
  /** Absolute paths, a file for each day in order. */
  readonly files: readonly string[];
  readonly records: number;
}

const marketFileName = (day: number): string => `synth-${dateOf(day)}.mbo.dbn.zst`;

/** Writes a synthetic market as Databento MBO files. The same options give the same records. */
export async function writeMarket(options: WriteMarketOptions): Promise<WrittenMarket> {
  const settings = marketSettings(options);
  if (existsSync(resolve(options.directory, marketFileName(settings.days)))) {
    throw new InputError(
      `${options.directory} holds a longer market, whose later days would mix with this one. ` +
        "Delete its synth-*.mbo.dbn.zst files, or choose another folder.",
    );
  }
  const files: string[] = [];
  let records = 0;
  for (let day = 0; day < settings.days; day++) {
    const path = resolve(options.directory, marketFileName(day));
    records += await publishFile(path, (draft) => writeDay(draft, settings, day));
    files.push(path);
    options.onDay?.(files.length, records);
  }
  return { files, records };
}

/** Like Databento's own files, it has the metadata alone in the first zstd frame. */
async function writeDay(path: string, settings: MarketSettings, day: number): Promise<number> {
  const { chunks } = marketStream(settings, day);
  const file = await open(path, "w");
  try {
    let records = 0;
    await file.appendFile(compressFrame(dbnHeader(settings, day), 1));
    for await (const chunk of chunks) {
      const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      await file.appendFile(compressFrame(bytes, 1));
      records += chunk.length / RECORD_WORDS;
    }
    return records;
  } finally {
    await file.close();
  }
}
