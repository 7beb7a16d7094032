import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { readOptionsOf } from "../../engine/experiment/row-request.js";
import type { Task } from "../../engine/jobs/executor.js";
import { nameOf } from "../../engine/storage/list-files.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { firstFew } from "../../engine/text/first-few.js";
import { type DataPlan, planData, type PlanOptions } from "../chains/plan-data.js";
import type fileBooks from "./list-books.task.js";
import { type Member, membersOf } from "./members.js";

const FILE_BOOKS: Task<typeof fileBooks> = { module: "analysis/pools/list-books" };

export interface MemberPlan extends DataPlan {
  /** Absent unless the experiment is a pool. */
  readonly member?: string;
}

/** A plan for each member of a pool. Any other experiment has one. */
export async function planMembers(
  experiment: Experiment,
  listed: readonly DataFile[],
  options: PlanOptions,
): Promise<{ plans: MemberPlan[]; warnings: string[] }> {
  const { instruments, publisher } = experiment;
  if (!instruments) return { plans: [await planData(experiment, listed, options)], warnings: [] };

  const { executor, signal } = options;
  const read = readOptionsOf(experiment);
  const errors = new Map<DataFile, InputError>();
  const answers = await Promise.all(
    listed.map((file) =>
      executor
        .run(FILE_BOOKS, { request: { file, read }, instruments }, { signal })
        .catch((error: unknown) => {
          if (!(error instanceof InputError)) throw error;
          errors.set(file, error);
          return { books: [], copies: undefined };
        }),
    ),
  );
  const files = listed.map((file, i) => (answers[i].copies ? { ...file, copies: answers[i].copies } : file));
  const all = answers.flatMap(({ books }, i) => books.map((book) => ({ ...book, file: files[i] })));
  const books = all.filter((book) => publisher === undefined || book.publisher === publisher);
  const damaged = listed.filter((file) => errors.has(file));
  if (books.length === 0) throw errors.get(damaged[0]) ?? noBooks(publisher, all);
  const { members, warnings } = membersOf(instruments, books);

  async function planMember({ name, contracts }: Member, index: number): Promise<MemberPlan> {
    const plans = await Promise.all(
      [...contracts].map(async ([instrument, held]) => {
        const plan = await planData({ ...experiment, instrument }, files, options, held);
        return { ...plan, legs: plan.legs.map((leg) => ({ ...leg, read: { ...read, instrument } })) };
      }),
    );
    // A file that cannot be read gets one job, which says what is wrong with it.
    const failing = index === 0 ? damaged.map((file) => ({ file, read: plans[0].legs[0].read })) : [];
    return {
      ...plans[0],
      member: name,
      legs: [...plans.flatMap(({ legs }) => legs), ...failing],
      symbols: new Map(plans.flatMap(({ symbols }) => [...symbols])),
      records: new Map(plans.flatMap(({ records }) => [...records])),
    };
  }

  const used = new Set(members.flatMap(({ contracts }) => [...contracts.values()].flat()));
  const unused = files
    .filter((file) => !used.has(file) && !errors.has(file))
    .map(({ location }) => nameOf(location));
  if (unused.length > 0)
    warnings.push(`Passed over ${firstFew(unused, "more files")}, with no records of the pool.`);
  return { plans: await Promise.all(members.map(planMember)), warnings };
}

function noBooks(
  publisher: number | undefined,
  books: readonly { readonly publisher: number }[],
): InputError {
  const others = [...new Set(books.map((book) => book.publisher))].sort((a, b) => a - b);
  return new InputError(
    others.length === 0
      ? "No file in `data_paths` holds a book, so there is nothing to pool. Check the schema of the download."
      : `No file in \`data_paths\` has a book from publisher ${publisher}. Choose from ${others.join(", ")}.`,
  );
}
