import type { DataFrame } from "nodejs-polars";
import type { MarkoutQuery } from "../../analysis/scan/markouts.js";
import { pl } from "../../engine/data/table/polars.js";
import { markoutsOf, type Scan, scanStudy } from "../study/scan.js";
import { openStudy, type Study, type StudyOptions } from "../study/study.js";

async function inStudy<T>(options: StudyOptions, work: (study: Study) => Promise<T>): Promise<T> {
  const study = await openStudy(options);
  return work(study).finally(() => study.close());
}

/** The markout scan on train, as `touchstone scan` runs it. It spends no α. */
export function scan(options: StudyOptions): Promise<Scan> {
  return inStudy(options, async (study) => {
    const result = await scanStudy(study);
    return { ...result, warnings: [...study.warnings, ...result.warnings] };
  });
}

/** Markouts on train, with a row for each combination of buckets. Each attribute has its label, and its `_from` and `_below`. */
export async function markouts(options: StudyOptions & MarkoutQuery): Promise<DataFrame> {
  const cells = await inStudy(options, (study) => markoutsOf(study, options));
  const numbers = (
    name: string,
    of: (cell: (typeof cells)[number]) => number | null,
  ): ReturnType<typeof pl.Series> => pl.Series(name, cells.map(of), pl.Float64);
  return pl.DataFrame([
    ...options.by.flatMap((attribute, i) => [
      pl.Series(
        attribute,
        cells.map(({ buckets }) => buckets[i].label),
        pl.String,
      ),
      numbers(`${attribute}_from`, ({ buckets }) => buckets[i].from),
      numbers(`${attribute}_below`, ({ buckets }) => buckets[i].below),
    ]),
    numbers("events", (cell) => cell.events),
    numbers("markout", (cell) => cell.markout),
    numbers("markout_error", (cell) => cell.markoutError),
    numbers("residual", (cell) => cell.residual),
    numbers("residual_error", (cell) => cell.residualError),
    numbers("t", (cell) => cell.t),
  ]);
}
