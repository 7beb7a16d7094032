import { InputError } from "../../engine/errors.js";
import type { Executor, Task } from "../../engine/jobs/executor.js";
import type { Instant, ChainLink } from "../../engine/rows/chain/chain.js";
import type { BookRequest } from "../../engine/rows/row-request.js";
import { nameOf } from "../../engine/storage/list-files.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { SECONDS_PER_DAY, toSeconds } from "../../engine/time/timestamp.js";
import { type Boundary, boundaryOf, fits, mayMeet, type SurveyedFile } from "./boundary.js";
import type survey from "./survey.task.js";
import type { Surveyed, SurveyName } from "./survey.task.js";

const SURVEY: Task<typeof survey> = { module: "analysis/chains/survey" };
/** A doubtful file is tried on no more than this many before it. */
const FILES_TRIED = 8;
/** A replay's times are exact for 100 days from its origin. */
const ORIGIN_DAYS = 60;

/** What one job replays: a file, with those that continue it. */
export interface Leg extends Omit<BookRequest, "read"> {
  /** Where the features' clock begins, so that a leg gives the bits that its whole chain would. */
  readonly originS?: number;
  /** Set in a pool, whose legs read different books. */
  readonly read?: BookRequest["read"];
}

export interface LegPlan {
  readonly legs: readonly Leg[];
  /** When each leg begins, where that was found out. */
  readonly starts: readonly (Instant | undefined)[];
  /** Files that lack the chosen book. */
  readonly passedOver: readonly DataFile[];
  /** The book's names in each file that was opened, by location. */
  readonly symbols: ReadonlyMap<string, readonly string[]>;
  /** How many records the book has in each file of a chain. */
  readonly records: ReadonlyMap<string, number>;
}

export interface LegOptions {
  readonly executor: Executor;
  readonly signal?: AbortSignal;
}

interface SurveyOptions {
  /** Even a single file is opened, to see when it begins. */
  readonly timed?: boolean;
  /** A file that cannot be read is an error here, since it will have no job of its own to say so. */
  readonly whole?: boolean;
}

/** Finds which files continue one book. The plan depends on the files alone, never on the workers. */
export async function planLegs(
  files: readonly DataFile[],
  read: BookRequest["read"],
  { executor, signal, timed, whole }: LegOptions & SurveyOptions,
): Promise<LegPlan> {
  if (files.length < 2 && !timed)
    return {
      legs: files.map((file) => ({ file })),
      starts: [],
      passedOver: [],
      symbols: new Map(),
      records: new Map(),
    };

  /** A file that cannot be surveyed stands alone, and its own job then says what is wrong with it. */
  async function ask<Name extends SurveyName>(name: Name, leg: Leg): Promise<Surveyed<Name> | undefined> {
    try {
      return (await executor.run(SURVEY, { name, request: { ...leg, read } }, { signal })) as Surveyed<Name>;
    } catch (error) {
      if (error instanceof InputError && !whole) return undefined;
      throw error;
    }
  }

  const heads = await Promise.all(files.map((file) => ask("head", { file })));
  const lacking = files.filter((_, i) => typeof heads[i] === "string");
  const ordered = files
    .flatMap((file, i) => (heads[i] && typeof heads[i] === "object" ? [{ file, head: heads[i] }] : []))
    .sort(byStart);
  const meets = ordered.map(
    ({ head }, i) => i > 0 && mayMeet(ordered[i - 1].head, head, read.columns !== undefined),
  );
  const surveyed: SurveyedFile[] = await Promise.all(
    ordered.map(async (each, i) => ({
      ...each,
      extent: meets[i] || meets[i + 1] ? await ask("extent", { file: each.file }) : undefined,
    })),
  );

  const byTime = surveyed.map((each, i) => (meets[i] ? boundaryOf(surveyed[i - 1], each) : "apart"));
  const boundaries = await Promise.all(
    byTime.map(async (boundary, i): Promise<Boundary> => {
      if (boundary !== "doubtful") return boundary;
      let start = i - 1;
      while (byTime[start] === "continues" && i - start < FILES_TRIED) start--;
      const fit = await ask("fit", {
        file: surveyed[start].file,
        chain: { links: linksOf(surveyed.slice(start, i + 1)) },
      });
      return fit && fits(surveyed[i - 1], surveyed[i], fit) ? "continues" : "apart";
    }),
  );

  const legs: Leg[] = [];
  for (let start = 0, end = 1; start < surveyed.length; start = end++) {
    while (boundaries[end] === "continues") end++;
    const successor = boundaries[end] === "takes over" ? surveyed[end] : undefined;
    legs.push(...legsOf(surveyed.slice(start, end), successor));
  }
  const firsts = new Map(ordered.map(({ file, head }) => [file, head.first]));
  const absence = heads.find((head) => typeof head === "string");
  if (whole && ordered.length === 0 && absence) throw new InputError(absence);
  // An instrument that no file holds is a mistake, which each file's own job then reports.
  const passedOver = ordered.length > 0 ? lacking : [];
  const placed = new Set([...ordered.map(({ file }) => file), ...passedOver]);
  return {
    legs: [...legs, ...files.filter((file) => !placed.has(file)).map((file) => ({ file }))],
    starts: legs.map(({ file, chain }) => chain?.opensAt ?? firsts.get(file)),
    passedOver,
    symbols: new Map(ordered.map(({ file, head }) => [file.location, head.symbols])),
    records: new Map(
      surveyed.flatMap(({ file, extent }) => (extent ? [[file.location, extent.records]] : [])),
    ),
  };
}

/** Files cut within one instant are told apart by name, with `part10` after `part9`. */
function byStart(a: SurveyedFile, b: SurveyedFile): number {
  const sooner = Number(BigInt(a.head.first) - BigInt(b.head.first));
  return sooner || a.file.location.localeCompare(b.file.location, "en", { numeric: true });
}

function linksOf(chain: readonly SurveyedFile[]): ChainLink[] {
  return chain.slice(1).map(({ file, head }, i) => {
    const last = chain[i].extent?.last;
    return {
      file,
      from: head.first,
      ...(last && BigInt(last) >= BigInt(head.first) && { sharedUntil: last }),
    };
  });
}

/** Cuts a chain where a file that has a successor starts a new day, so that its days run side by side. */
function legsOf(chain: readonly SurveyedFile[], successor?: SurveyedFile): Leg[] {
  if (chain.length === 1 && !successor) return [{ file: chain[0].file }];
  const dayOf = (time: string): number => Math.floor(toSeconds(BigInt(time)) / SECONDS_PER_DAY);
  const firstDay = dayOf(chain[0].head.first);
  const legs: Leg[] = [];
  let start = 0;
  let opensAt: ChainLink["from"] | undefined;
  chain.forEach(({ extent }, i) => {
    const next = chain.at(i + 1);
    const cut = extent?.lastDayStart;
    const canCut = next && cut && BigInt(cut) < BigInt(next.head.first);
    if (next && !canCut) return;
    const closesAt = next ? cut : successor?.head.first;
    const days = opensAt ? dayOf(opensAt) - firstDay : 0;
    legs.push({
      file: chain[start].file,
      chain: { links: linksOf(chain.slice(start, i + 1)), opensAt, closesAt },
      ...(opensAt && { originS: (firstDay + days - (days % ORIGIN_DAYS)) * SECONDS_PER_DAY }),
    });
    [start, opensAt] = [i, closesAt];
  });
  return legs;
}

export function passedOverWarnings(
  { passedOver }: LegPlan,
  { instrument, publisher }: BookRequest["read"],
): string[] {
  if (passedOver.length === 0) return [];
  const names = passedOver.map(({ location }) => nameOf(location));
  const more = names.length > 3 ? ` and ${names.length - 3} more files` : "";
  const book = [instrument, publisher === undefined ? undefined : `publisher ${publisher}`].filter(Boolean);
  return [`Passed over ${names.slice(0, 3).join(", ")}${more}, with no records of ${book.join(" from ")}.`];
}
