import { Symbols } from "./records/symbols.js";
import { type OnBytes, openBytes } from "./bytes/open-bytes.js";
import { FORMATS } from "./formats/index.js";
import { unrecognised } from "./formats/unrecognised.js";
import type { RecordChunk } from "./records/record.js";
import type { Reading, ReadOptions, RecordSource } from "./records/record-source.js";

/** How much of a file decides its format. */
const HEAD_BYTES = 1 << 16;

export interface OpenRecords extends Required<RecordSource> {
  readonly format: string;
  readonly reading: Reading;
}

async function* closing(chunks: AsyncIterable<RecordChunk>, reading: Reading): AsyncGenerator<RecordChunk> {
  try {
    yield* chunks;
  } finally {
    await reading.input.close();
  }
}

/** The records of every book in a file, whose format is told by its content. */
export async function openRecords(
  path: string,
  options: ReadOptions,
  onBytes?: OnBytes,
): Promise<OpenRecords> {
  const name = options.name ?? path;
  const input = await openBytes(path, name, onBytes);
  try {
    const head = await input.peek(HEAD_BYTES);
    const reading = {
      path,
      name,
      options,
      input,
      head,
      symbols: new Symbols(),
      anomalies: {},
      otherRecords: 0,
    };
    for (const format of FORMATS) {
      const source = await format.open(reading);
      if (!source) continue;
      const { description, sizeScale = 1, chunks } = source;
      return { format: format.id, description, sizeScale, chunks: closing(chunks, reading), reading };
    }
    throw unrecognised(reading);
  } catch (error) {
    await input.close();
    throw error;
  }
}
