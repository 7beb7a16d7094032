import { dataMembers } from "../data/archives.js";
import { pairTrades } from "../data/pair-trades.js";
import { companionsBeside, sideFileTest } from "../data/side-files.js";
import { type BookFile, withCompanion } from "../data/with-data-file.js";
import { InputError } from "../errors.js";
import { withLocalFile } from "../storage/files.js";
import { fileOfMember, isUrl, listFiles } from "../storage/list-files.js";
import type { DataFile } from "../storage/local/data-file.js";
import type { Experiment } from "./experiment.js";

/** A zip archive stands for its members, as a folder does for its files. */
async function unpacked(file: DataFile): Promise<DataFile[]> {
  const { location } = file;
  if (isUrl(location) && !/\.zip$/i.test(location)) return [file];
  const members = await withLocalFile(location, (path) => dataMembers(path, location)).catch(
    (error: unknown) => {
      // One bad file must not stop the others. Reading it gives the same error in its place.
      if (error instanceof InputError) return undefined;
      throw error;
    },
  );
  return members?.map((member) => fileOfMember(member, file)) ?? [file];
}

/** The files of the experiment's books, each once, in the order of `data_paths` and then by name. */
export async function listDataFiles(
  experiment: Pick<Experiment, "data_paths"> & Partial<Pick<Experiment, "columns" | "timezone">>,
): Promise<BookFile[]> {
  const files = new Map<string, DataFile>();
  for (const pattern of experiment.data_paths) {
    const matches = await listFiles(pattern);
    const isSideFile = sideFileTest(matches.map(({ location }) => location));
    const data = matches.filter(({ location }) => location === pattern || !isSideFile(location));
    if (data.length === 0) {
      const cause = matches.length === 0 ? "matches no file" : "holds no market data";
      throw new InputError(
        `${pattern} ${cause}. Put market data there, or correct \`data_paths\`, which is relative to the experiment file.`,
      );
    }
    for (const match of data) for (const file of await unpacked(match)) files.set(file.location, file);
  }
  // A file that is read along with another may have been named by a pattern of its own.
  const companions = new Set([...files.keys()].flatMap(companionsBeside));
  const own = [...files.values()].filter(({ location }) => !companions.has(location));
  const { columns, timezone } = experiment;
  return pairTrades(await Promise.all(own.map(withCompanion)), { columns, timezone });
}
