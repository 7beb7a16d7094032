import { openBook, type ReadOptions } from "../../../../engine/data/open-book.js";
import { withDataFile } from "../../../../engine/data/with-data-file.js";
import { listDataFiles } from "../../../../engine/experiment/list-data-files.js";
import type { OrderBook } from "../../../../engine/replay/book/order-book.js";
import { scratchFolder } from "../../../support/folders.js";

export type Files = Record<string, string | Buffer>;

/** What `read` gives for each file that an experiment on a folder of these would list, read as one chain. */
export async function eachListed<T>(
  files: Files,
  read: (path: string, options: ReadOptions) => Promise<T>,
  { columns }: ReadOptions = {},
) {
  const carried = new Map<string, unknown>();
  const results: T[] = [];
  for (const file of await listDataFiles({ data_paths: [scratchFolder(files)], columns }))
    results.push(await withDataFile(file, { carried, columns }, read));
  return results;
}

export const openListed = async (files: Files) => (await eachListed(files, openBook))[0];

/** Every level as "price×size", the bids before the bar. */
export const ladder = ({ bids, asks }: OrderBook) =>
  [bids, asks]
    .map((side) =>
      Array.from({ length: side.levels }, (_, at) => `${side.price(at)}×${side.size(at)}`).join(" "),
    )
    .join(" | ");
