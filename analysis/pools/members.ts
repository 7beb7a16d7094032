import { InputError } from "../../engine/errors.js";
import { MAX_MEMBERS } from "../../engine/experiment/experiment.js";
import { nameOf } from "../../engine/storage/list-files.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";
import { nearestWord } from "../../engine/text/nearest-word.js";
import { firstFew } from "../../engine/text/first-few.js";
import { askedAs, type Instruments, type ListedBook } from "./list-books.js";
import { productOf } from "./products.js";

/** Contracts that share less than this many seconds follow each other. */
const HANDOVER_S = 600;

export interface FoundBook extends ListedBook {
  readonly file: DataFile;
}

/** One instrument of a pool. */
export interface Member {
  readonly name: string;
  /** The files that hold it, by the `instrument` to read from them. A future that rolls has several. */
  readonly contracts: ReadonlyMap<string, readonly DataFile[]>;
}

interface AskedBook extends FoundBook {
  readonly asked: string;
  readonly instrument: string;
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items)
    (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item)))?.push(item);
  return groups;
}

const areRivals = (a: AskedBook, b: AskedBook): boolean =>
  a.instrument !== b.instrument &&
  Math.min(a.to, b.to) - Math.max(a.from, b.from) > (a.file === b.file ? -Number.MIN_VALUE : HANDOVER_S);

/** Sorts the books of the files into a pool's members, in the order of `instruments` or else by name. */
export function membersOf(
  instruments: Instruments,
  books: readonly FoundBook[],
): { members: Member[]; warnings: string[] } {
  const wanted = books.flatMap((book): AskedBook[] => {
    const asked = askedAs(instruments, book);
    if (asked === undefined) return [];
    const isOwn = instruments !== "all" && [...book.names, String(book.id)].includes(asked);
    return [{ ...book, asked, instrument: isOwn ? asked : book.names[0] }];
  });
  refuseUnknown(instruments, books, wanted);
  const order = ({ asked }: AskedBook): number => (instruments === "all" ? 0 : instruments.indexOf(asked));
  wanted.sort((a, b) => order(a) - order(b) || Number(a.asked > b.asked) - Number(a.asked < b.asked));

  // Contracts that are named and trade side by side are members of their own. Those that follow each other roll.
  const groups = [...groupBy(wanted, ({ asked }) => productOf(asked)).values()].flatMap((product) => {
    const byName = [...groupBy(product, ({ asked }) => asked).values()];
    const meet =
      byName.length > 1 && product.some((a) => product.some((b) => a.asked !== b.asked && areRivals(a, b)));
    return meet ? byName : [product];
  });
  if (groups.length > MAX_MEMBERS) {
    throw new InputError(
      `The files hold ${groups.length} instruments, and a pool takes at most ${MAX_MEMBERS}. List some under \`instruments:\`.`,
    );
  }

  const warnings: string[] = [];
  const members = groups.map((group): Member => {
    const kept = busiestOf(group);
    const contracts = groupBy(kept, ({ instrument }) => instrument);
    const name = contracts.size === 1 && instruments === "all" ? kept[0].instrument : nameOfGroup(group);
    const left = group.filter((book) => !kept.includes(book));
    if (left.length > 0) {
      const named = left.map(({ instrument, file }) => `${instrument} in ${nameOf(file.location)}`);
      warnings.push(
        `Where contracts of ${productOf(name)} trade side by side, only the busiest is read. That leaves out ` +
          `${firstFew(named, "more")}. List contracts under \`instruments:\` to pool them.`,
      );
    }
    const files = [...contracts].map(
      ([each, own]) => [each, [...new Set(own.map(({ file }) => file))]] as const,
    );
    return { name, contracts: new Map(files) };
  });
  return { members, warnings };
}

function nameOfGroup([{ asked }, ...others]: readonly AskedBook[]): string {
  return others.every((other) => other.asked === asked) ? asked : productOf(asked);
}

function busiestOf(group: readonly AskedBook[]): AskedBook[] {
  if (group.every(({ instrument }) => instrument === group[0].instrument)) return [...group];
  const kept: AskedBook[] = [];
  for (const book of group.toSorted((a, b) => b.records - a.records))
    if (!kept.some((other) => areRivals(book, other))) kept.push(book);
  return group.filter((book) => kept.includes(book));
}

function refuseUnknown(
  instruments: Instruments,
  books: readonly FoundBook[],
  wanted: readonly AskedBook[],
): void {
  const nameless = wanted.find(({ asked }) => asked === "0");
  if (nameless) {
    throw new InputError(
      `${nameless.file.location} does not say which instrument it holds, so it cannot be pooled. ` +
        "Give it a column of symbols, and name that under `columns:`.",
    );
  }
  const found = new Set(wanted.map(({ asked }) => asked));
  const missing = instruments === "all" ? [] : instruments.filter((name) => !found.has(name));
  if (missing.length === 0) return;
  const [name] = missing;
  const alias = wanted.find((book) => askedAs([name], book));
  if (alias)
    throw new InputError(`\`instruments\` names one book twice, as ${alias.asked} and ${name}. Keep one.`);
  const known = [...new Set(books.map(({ names }) => names[0]))].sort();
  const nearest = known.find((each) => each.toUpperCase() === name.toUpperCase()) ?? nearestWord(name, known);
  throw new InputError(
    `\`instruments\` names ${firstFew(missing, "more")}, which no file in \`data_paths\` holds. ` +
      (nearest ? `Did you mean ${nearest}?` : `They hold ${firstFew(known, "more", 20) || "no book"}.`),
  );
}
