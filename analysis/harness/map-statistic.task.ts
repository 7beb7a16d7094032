import type { DataFrame } from "nodejs-polars";
import { InputError, messageOf } from "../../engine/errors.js";
import { pl } from "../../engine/data/table/polars.js";
import { duringDay } from "../../engine/rows/output/during-day.js";
import { floatsOf, timesOf } from "../../engine/rows/output/read-rows.js";
import { daysBetween } from "../../engine/time/calendar-day.js";
import type { DailyWindow } from "../../engine/time/daily-window.js";
import { windowTest } from "../../engine/time/trading-hours.js";
import { readSource, type RowSource } from "../run/row-source.js";
import { momentsOf } from "../statistics/moments.js";
import {
  type Mapper,
  type PortableStatistic,
  SELF_CONTAINED,
  unpackStatistic,
} from "./portable-statistic.js";

export interface MapJob {
  readonly source: RowSource;
  readonly statistic: PortableStatistic;
  /** The zone whose calendar decides the days. */
  readonly timezone: string;
  readonly window?: DailyWindow;
}

export interface MapResult {
  readonly date: string;
  readonly rows: number;
  readonly state: unknown;
}

/** Maps one file's rows in pieces of a fixed size, cut again at each midnight. */
export default async function mapStatistic({
  source,
  statistic,
  timezone,
  window,
}: MapJob): Promise<MapResult[]> {
  const mapper = unpackStatistic(statistic);
  const mapped: MapResult[] = [];
  await readSource(source, (frame) => {
    const { origin, times } = timesOf(frame);
    const inWindow = window ? keep(frame, times, windowTest(window, origin)) : frame;
    const [first, last] = [Math.min, Math.max].map(
      (pick) => origin + BigInt(times.reduce((a, b) => pick(a, b))),
    );
    for (const day of daysBetween(timezone, first, last)) {
      const rows = inWindow.filter(duringDay(day));
      if (rows.height > 0) mapped.push({ date: day.date, rows: rows.height, state: map(mapper, rows) });
    }
    return true;
  });
  return mapped;
}

function keep(frame: DataFrame, times: Float64Array, test: (time: number) => boolean): DataFrame {
  const name = "touchstone:keep";
  const mask = pl.Series(
    name,
    times.map((time) => Number(test(time))),
  );
  return frame.withColumn(mask).filter(pl.col(name).eq(1)).drop(name);
}

function map(mapper: Mapper, frame: DataFrame): unknown {
  const values = (column: string): Float64Array => {
    if (frame.columns.includes(column)) return floatsOf(frame, pl.col(column));
    throw new InputError(`There is no column ${column}. The columns are ${frame.columns.join(", ")}.`);
  };
  try {
    return structuredClone(
      mapper.map({ frame, values, moments: (x, y) => momentsOf(values(x), values(y)) }, pl),
    );
  } catch (error) {
    const leftBehind = error instanceof ReferenceError || error instanceof SyntaxError;
    throw new InputError(
      `The statistic's \`map\` failed: ${messageOf(error)}${leftBehind ? `. ${SELF_CONTAINED}` : ""}`,
    );
  }
}
