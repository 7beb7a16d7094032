import type { Experiment } from "../../engine/experiment/experiment.js";
import { rowRequest } from "../../engine/experiment/row-request.js";
import { formatShare, lossWarnings, mergeHealth } from "../../engine/rows/health.js";
import { describeFiles } from "../../engine/rows/with-book-stream.js";
import type { DataPlan } from "../chains/plan-data.js";
import { type LegOptions, passedOverWarnings } from "../chains/plan-legs.js";
import type { Period } from "../statistics/row-chunks.js";
import { activeWithin, secondsIn } from "./cuts.js";
import { FILE_ACTIVITY } from "./tasks.js";
import { groupWarnings, warningsOf } from "./file-warnings.js";
import { instrumentWarnings } from "./instruments.js";

const LEAST_COVERAGE = 0.9;

/** What is odd in each related book, and whether it is there when the main one has rows, which is `active`. */
export async function relatedWarnings(
  experiment: Experiment,
  plan: DataPlan,
  active: readonly Period[],
  { executor, signal }: LegOptions,
): Promise<string[]> {
  const byBook = plan.related.map(async (book) => {
    const legs = await Promise.all(
      book.legs.map(async (leg) => {
        const { clock, ...usual } = rowRequest(experiment, leg.file, [], "research");
        const maxSpreadBps = clock.maxSpreadBps === "off" ? clock.maxSpreadBps : undefined;
        const request = { ...usual, ...leg, read: book.read, clock: { ...clock, maxSpreadBps } };
        return { leg, ...(await executor.run(FILE_ACTIVITY, { request }, { signal })) };
      }),
    );
    const theirs = legs.flatMap((leg) => leg.active);
    const shared = active.reduce((sum, period) => sum + secondsIn(activeWithin(theirs, period)), 0);
    const coverage = shared / secondsIn(active);
    const absent = `It has data for only ${formatShare(coverage)} of the main book's time. Features on it are null elsewhere.`;
    return [
      ...(coverage < LEAST_COVERAGE ? [absent] : []),
      ...lossWarnings(mergeHealth(legs.flatMap(({ summary }) => summary.health))),
      ...instrumentWarnings(legs.map(({ leg, symbols }) => ({ location: leg.file.location, symbols }))),
      ...passedOverWarnings(book, book.read),
      ...groupWarnings(
        legs.map(({ leg, summary }) => ({
          input: leg.file.location,
          name: describeFiles(leg),
          warnings: warningsOf(summary),
        })),
      ),
    ].map((warning) => `Related book ${book.name}: ${warning}`);
  });
  return (await Promise.all(byBook)).flat();
}
