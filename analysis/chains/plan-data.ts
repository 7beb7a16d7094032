import type { Experiment } from "../../engine/experiment/experiment.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import { readOptionsOf } from "../../engine/experiment/row-request.js";
import type { Instant } from "../../engine/rows/chain/chain.js";
import type { RelatedRequest } from "../../engine/rows/row-request.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { type Leg, type LegOptions, type LegPlan, planLegs } from "./plan-legs.js";

/** A related leg that starts this soon after the main one is its day's, so the day before need not be replayed. */
const SAME_START = 60_000_000_000n;

export interface RelatedPlan extends LegPlan, Omit<RelatedRequest, "legs"> {
  readonly name: string;
}

export interface DataPlan extends LegPlan {
  readonly related: readonly RelatedPlan[];
}

export interface PlanOptions extends LegOptions {
  /** By book, the files of those that have `data_paths` of their own. By default they are listed. */
  readonly relatedFiles?: Readonly<Record<string, readonly DataFile[]>>;
}

/** An experiment's legs, each with the legs of its related books that share its time. Its own book is in the `held` files. */
export async function planData(
  experiment: Experiment,
  files: readonly DataFile[],
  { executor, signal, relatedFiles }: PlanOptions,
  held: readonly DataFile[] = files,
): Promise<DataPlan> {
  const read = readOptionsOf(experiment);
  const books = Object.entries(experiment.related ?? {});
  const own = await planLegs(held, read, { executor, signal, timed: books.length > 0 });
  if (books.length === 0) return { ...own, related: [] };

  const related = await Promise.all(
    books.map(
      async ([name, { data_paths, instrument, publisher, columns, delay_ms }]): Promise<RelatedPlan> => {
        // A book in the same files is read like the main one, unless its keys say otherwise.
        const shared = data_paths ? { timezone: read.timezone, strict: read.strict } : read;
        const given = Object.entries({ instrument, publisher, columns }).filter(
          ([, value]) => value !== undefined,
        );
        const options = { ...shared, ...Object.fromEntries(given) };
        const listed = data_paths ? (relatedFiles?.[name] ?? (await listDataFiles({ data_paths }))) : files;
        const plan = await planLegs(listed, options, { executor, signal, timed: true, whole: true });
        return { ...plan, name, read: options, delay: Math.round(delay_ms * 1e6) };
      },
    ),
  );
  const legs = own.legs.map((leg, index): Leg => {
    const [from, to] = [own.starts[index], own.starts.at(index + 1)];
    if (from === undefined) return leg;
    return {
      ...leg,
      related: Object.fromEntries(related.map((plan) => [plan.name, during(plan, from, to)])),
    };
  });
  return { ...own, legs, related };
}

function during({ legs, starts, read, delay }: RelatedPlan, from: Instant, to?: Instant): RelatedRequest {
  const timed = legs.flatMap(({ file, chain }, index) => {
    const start = starts[index];
    return start === undefined ? [] : [{ file, chain, from: start }];
  });
  const first = timed.findLastIndex((leg) => BigInt(leg.from) <= BigInt(from) + SAME_START);
  const needed = timed
    .slice(Math.max(0, first))
    .filter((leg) => to === undefined || BigInt(leg.from) < BigInt(to));
  return { read, delay, legs: needed };
}
