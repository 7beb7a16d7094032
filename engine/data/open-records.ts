import { join } from "node:path";
import { InputError } from "../errors.js";
import { dataMembers } from "./archives.js";
import type { ByteReader } from "./bytes/byte-reader.js";
import { HEAD_BYTES, type OnBytes, openBytes } from "./bytes/open-bytes.js";
import { FORMATS } from "./formats/index.js";
import { unrecognised } from "./formats/unrecognised.js";
import type { RecordChunk } from "./records/record.js";
import type { Reading, ReadOptions, RecordSource } from "./records/record-source.js";
import { repairRecords } from "./records/repair-records.js";
import { Symbols } from "./records/symbols.js";
import { besideOptions } from "./trades/beside.js";
import { mergeTrades } from "./trades/merge-trades.js";

export interface OpenRecords extends Required<RecordSource> {
  readonly format: string;
  readonly reading: Reading;
}

async function* closing(chunks: AsyncIterable<RecordChunk>, input: ByteReader): AsyncGenerator<RecordChunk> {
  try {
    yield* chunks;
  } finally {
    await input.close();
  }
}

/** The records as the first format that knows `reading.head` gives them. Undefined if none does. */
export async function openFormat(reading: Reading): Promise<OpenRecords | undefined> {
  for (const format of FORMATS) {
    const source = await format.open(reading);
    if (!source) continue;
    const { description, sizeScale = 1 } = source;
    return {
      format: format.id,
      description,
      sizeScale,
      chunks: closing(source.chunks, reading.input),
      reading,
    };
  }
  return undefined;
}

/** What is learnt of a file while it is read. The members of an archive share it. */
export function emptyNotes(): Pick<Reading, "symbols" | "anomalies" | "places" | "otherRecords"> {
  return { symbols: new Symbols(), anomalies: {}, places: {}, otherRecords: 0 };
}

async function openFile(
  path: string,
  options: ReadOptions,
  onBytes?: OnBytes,
  notes: ReturnType<typeof emptyNotes> = emptyNotes(),
): Promise<OpenRecords> {
  const name = options.name ?? path;
  const input = await openBytes(path, name, onBytes);
  try {
    const reading = { path, name, options, input, head: await input.peek(HEAD_BYTES), ...notes };
    const opened = await openFormat(reading);
    if (!opened) throw unrecognised(reading);
    return { ...opened, chunks: repairRecords(opened.chunks, reading) };
  } catch (error) {
    await input.close();
    throw error;
  }
}

/** An archive's members, one after another, as if they were one file. */
async function openArchive(
  path: string,
  members: readonly string[],
  options: ReadOptions,
  onBytes?: OnBytes,
): Promise<OpenRecords> {
  const name = options.name ?? path;
  const carried = options.carried ?? new Map<string, unknown>();
  const notes = emptyNotes();
  let bytes = 0;
  function openMember(member: string): Promise<OpenRecords> {
    const before = bytes;
    const count: OnBytes = (total) => onBytes?.((bytes = before + total));
    return openFile(join(path, member), { ...options, carried, name: `${name}/${member}` }, count, notes);
  }

  const first = await openMember(members[0]);
  if (members.length === 1) return first;
  const reading = { ...first.reading, name };
  async function* chunks(): AsyncGenerator<RecordChunk> {
    for (const member of members) {
      const opened = member === members[0] ? first : await openMember(member);
      if (opened.format !== first.format || opened.sizeScale !== first.sizeScale) {
        await opened.reading.input.close();
        throw new InputError(
          `${name} holds files in several formats. Name one, such as ${first.reading.name}.`,
        );
      }
      yield* opened.chunks;
      reading.otherRecords += opened.reading.otherRecords;
    }
  }
  return {
    ...first,
    description: `${first.description}, in ${members.length} files`,
    reading,
    chunks: chunks(),
  };
}

/** The records of every book in a file, whose format is told by its content. */
export async function openRecords(
  path: string,
  options: ReadOptions,
  onBytes?: OnBytes,
): Promise<OpenRecords> {
  const members = (await dataMembers(path, options.name ?? path))?.map(({ name }) => name);
  const opened = await (members
    ? openArchive(path, members, options, onBytes)
    : openFile(path, options, onBytes));
  if (!options.trades) return opened;
  const { timezone, strict } = options;
  const openTrades = (file: string): Promise<OpenRecords> =>
    openFile(file, { ...besideOptions(file, options.columns), timezone, strict });
  return {
    ...opened,
    chunks: closing(mergeTrades(opened, options.trades, openTrades), opened.reading.input),
  };
}
