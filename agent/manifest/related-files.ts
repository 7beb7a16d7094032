import type { Experiment } from "../../engine/experiment/experiment.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import type { DataFile } from "../../engine/storage/local/data-file.js";

/** Maps the files of each related book that has its own. Undefined if there is none. */
export async function mapRelated<From, To>(
  books: Readonly<Record<string, From>> | undefined,
  map: (book: From, name: string) => Promise<To> | undefined,
): Promise<Record<string, To> | undefined> {
  const entries: [string, To][] = [];
  for (const [name, book] of Object.entries(books ?? {})) {
    const mapped = await map(book, name);
    if (mapped !== undefined) entries.push([name, mapped]);
  }
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function listRelatedFiles({ related }: Experiment): Promise<Record<string, DataFile[]> | undefined> {
  return mapRelated(related, ({ data_paths }) => data_paths && listDataFiles({ data_paths }));
}
