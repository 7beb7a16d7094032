import { constants, readFile, rm, writeFile } from "node:fs/promises";
import type { DataFrame } from "nodejs-polars";
import { ParquetJoiner } from "./parquet-joiner.js";
import { pl, releaseFrames } from "../../data/table/polars.js";
import { type RowFormat, TIME_COLUMN } from "./row-schema.js";

/** It creates nothing, so a file that is removed halfway is an error and not a file without its start. */
const APPEND = { flag: constants.O_WRONLY | constants.O_APPEND };

/** Appends frames of one schema to a local file, holding none of them. It needs at least one, even an empty one. */
export class FrameWriter {
  readonly #path: string;
  readonly #joiner?: ParquetJoiner;
  #started = false;

  constructor(path: string, format: RowFormat) {
    this.#path = path;
    if (format === "parquet") this.#joiner = new ParquetJoiner();
  }

  async append(frame: DataFrame): Promise<void> {
    // Polars writes to a path several times faster than to a buffer.
    const part = `${this.#path}.part`;
    try {
      if (this.#joiner) frame.writeParquet(part, { compression: "zstd" });
      else withIntegerTimes(frame).writeCSV(part, { includeHeader: !this.#started });
      const bytes = await readFile(part);
      await writeFile(this.#path, this.#joiner?.next(bytes) ?? bytes, this.#started ? APPEND : {});
    } finally {
      await rm(part, { force: true });
    }
    this.#started = true;
    await releaseFrames(frame.height * frame.width);
  }

  async end(): Promise<void> {
    if (this.#joiner) await writeFile(this.#path, this.#joiner.end(), APPEND);
  }
}

function withIntegerTimes(frame: DataFrame): DataFrame {
  return frame.withColumn(frame.getColumn(TIME_COLUMN).cast(pl.Int64));
}
