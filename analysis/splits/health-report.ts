import type { Anomalies } from "../../engine/data/records/book-stream.js";
import type { DayHealth } from "../../engine/rows/health.js";
import { filesOwned } from "../../engine/rows/with-book-stream.js";
import { checkData, type DataOptions } from "./check-data.js";

/** What `inspect --json` prints of an experiment. */
export interface HealthReport {
  readonly experiment: string;
  readonly timezone: string;
  /** In a pool, the times are added up over these members. */
  readonly instruments?: readonly string[];
  readonly days: readonly DayHealth[];
  /** Each set of files that is replayed as one stream. */
  readonly streams: readonly {
    readonly inputs: readonly string[];
    readonly symbols: readonly string[];
    readonly records: number;
    /** On research's clock. */
    readonly rows: number;
    readonly anomalies: Anomalies;
  }[];
  readonly warnings: readonly string[];
}

/** It looks at no return, so it may cover the test split. */
export async function healthReport(options: DataOptions): Promise<HealthReport> {
  const { legs, health, alarms, warnings } = await checkData(options);
  return {
    experiment: options.experiment.id,
    timezone: options.experiment.timezone,
    ...(options.experiment.instruments && {
      instruments: [...new Set(legs.flatMap(({ member }) => member ?? []))],
    }),
    days: health,
    streams: legs.map(({ leg, symbols, summary: { records, rows, anomalies } }) => ({
      inputs: filesOwned(leg).map(({ location }) => location),
      ...{ symbols, records, rows, anomalies },
    })),
    warnings: [...alarms, ...warnings],
  };
}
