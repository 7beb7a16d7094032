import type { DataFrame } from "nodejs-polars";
import { unsignedAt } from "../../engine/data/records/int64.js";
import { openBook, type ReadOptions, readTimeSpan } from "../../engine/data/open-book.js";
import { RECORD_WORDS, TS_RECV } from "../../engine/data/records/record.js";
import { withDataFile } from "../../engine/data/with-data-file.js";
import { NoSuchBook } from "../../engine/data/instruments/select-book.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import { readOptionsOf } from "../../engine/experiment/row-request.js";
import { pl } from "../../engine/data/table/polars.js";
import { duringDay } from "../../engine/rows/output/during-day.js";
import { nameOf } from "../../engine/storage/list-files.js";
import { formatWhole } from "../../engine/text/numbers.js";
import { type CalendarDay, daysBetween } from "../../engine/time/calendar-day.js";
import { eventFrame } from "./event-frame.js";
import { checkSubsample, readAtRandom, stack, type Subsample } from "./subsample.js";

const METHODS = ["head", "random_files", "random_days"] as const;
const DEFAULT_MAX_RECORDS = 20_000_000;

export interface MarketSubsample extends Subsample<(typeof METHODS)[number]> {
  /** A symbol or id, in place of the experiment's. */
  readonly instrument?: string | number;
  /** A larger sample is refused, never cut short. The default is 20 million, which is about 2 GB. */
  readonly maxRecords?: number;
}

interface MarketFile extends DataFile {
  readonly first: bigint;
  /** Known only once the whole file has been read. */
  last?: bigint;
}

/** Some of an experiment's raw records, in time order. */
export async function sampleMarket(experiment: Experiment, options: MarketSubsample): Promise<DataFrame> {
  checkSubsample(options, METHODS);
  const instrument = options.instrument?.toString() ?? experiment.instrument;
  const reader = new EventReader({ ...readOptionsOf(experiment), instrument }, options.maxRecords);
  const files: MarketFile[] = [];
  let lacking: NoSuchBook | undefined;
  for (const file of await listDataFiles(experiment)) {
    const first = await reader.firstTime(file).catch((error: unknown) => {
      if (!(error instanceof NoSuchBook)) throw error;
      lacking ??= error;
    });
    if (typeof first === "bigint") files.push({ ...file, first });
  }
  if (files.length === 0)
    throw lacking ?? new InputError("The experiment's files hold no records. Check `data_paths`.");
  files.sort((a, b) => Number(a.first - b.first));

  const frames: DataFrame[] = [];
  if (options.method === "head") {
    for (const file of files) {
      if (reader.taken < options.n) frames.push(await reader.read(file, { limit: options.n - reader.taken }));
    }
  } else if (options.method === "random_files") {
    frames.push(...(await readAtRandom(files, options, (file) => reader.read(file))));
  } else {
    const days = daysBetween(
      experiment.timezone,
      files[0].first,
      await reader.lastTime(files[files.length - 1]),
    );
    frames.push(...(await readAtRandom(days, options, (day) => readDay(files, day, reader))));
  }
  return pl.concat(frames);
}

/** A file is taken to end before the next one starts, so that few are read. */
async function readDay(
  files: readonly MarketFile[],
  day: CalendarDay,
  reader: EventReader,
): Promise<DataFrame | undefined> {
  const frames: DataFrame[] = [];
  for (const file of files) {
    const isLeftBehind = files.some(({ first }) => first > file.first && first <= day.from);
    if (isLeftBehind || file.first >= day.to || (await reader.lastTime(file)) < day.from) continue;
    frames.push(await reader.read(file, { day }));
  }
  return stack(frames);
}

class EventReader {
  /** How many records have been kept. */
  taken = 0;
  readonly #options: ReadOptions;
  readonly #maxRecords: number;

  constructor(options: ReadOptions, maxRecords: number = DEFAULT_MAX_RECORDS) {
    this.#options = options;
    this.#maxRecords = maxRecords;
  }

  /** Undefined if the file has no records, as on a holiday. */
  firstTime(file: DataFile): Promise<bigint | undefined> {
    return this.#open(file, async (path, options) => {
      for await (const chunk of (await openBook(path, options)).chunks) return unsignedAt(chunk, TS_RECV);
      return undefined;
    });
  }

  async lastTime(file: MarketFile): Promise<bigint> {
    return (file.last ??= (await this.#open(file, readTimeSpan)).last);
  }

  read(
    file: DataFile,
    { limit = Infinity, day }: { limit?: number; day?: CalendarDay } = {},
  ): Promise<DataFrame> {
    return this.#open(file, async (path, options) => {
      const { chunks, sizeScale } = await openBook(path, options);
      const frames = [eventFrame(new Int32Array(0), sizeScale)];
      for await (const chunk of chunks) {
        if (day && !touches(chunk, day)) continue;
        const all = eventFrame(chunk.subarray(0, limit * RECORD_WORDS), sizeScale);
        const kept = day ? all.filter(duringDay(day)) : all;
        frames.push(kept);
        this.#count(kept.height);
        if ((limit -= kept.height) === 0) break;
      }
      return pl.concat(frames).withColumn(pl.lit(nameOf(file.location)).alias("file"));
    });
  }

  #count(records: number): void {
    this.taken += records;
    if (this.taken <= this.#maxRecords) return;
    const most = formatWhole(this.#maxRecords);
    throw new InputError(`This sample has more than ${most} records. Take less, or raise \`maxRecords\`.`);
  }

  #open<T>(file: DataFile, use: (path: string, options: ReadOptions) => Promise<T>): Promise<T> {
    return withDataFile(file, this.#options, use);
  }
}

function touches(chunk: Int32Array, { from, to }: CalendarDay): boolean {
  for (let at = TS_RECV; at < chunk.length; at += RECORD_WORDS) {
    const time = unsignedAt(chunk, at);
    if (time >= from && time < to) return true;
  }
  return false;
}
