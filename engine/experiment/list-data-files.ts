import { orderbookNames } from "../data/formats/lobster/companion.js";
import { withCompanion } from "../data/with-data-file.js";
import { InputError } from "../errors.js";
import type { DataFile } from "../storage/local/data-file.js";
import { listFiles, nameOf } from "../storage/list-files.js";
import type { Experiment } from "./experiment.js";

/** What vendors and file managers leave beside market data. */
const SIDE_FILES = [
  /^(metadata|manifest|condition|symbology)\.(json|csv)$/i,
  /_orderbook_\d+\./i,
  /(^|_)(readme|licen[cs]e)[^/]*$/i,
  /\.(md|pdf|ya?ml|ipynb|py|ts|js|log|md5|md5sum|sha\d*|partial)$/i,
  /^(thumbs\.db|desktop\.ini|~\$.*)$/i,
];

/** The experiment's files, each once, in the order of `data_paths` and then by name. */
export async function listDataFiles(experiment: Pick<Experiment, "data_paths">): Promise<DataFile[]> {
  const files = new Map<string, DataFile>();
  for (const pattern of experiment.data_paths) {
    const matches = await listFiles(pattern);
    const companions = new Set(matches.flatMap(({ location }) => orderbookNames(nameOf(location))));
    const isSideFile = (name: string): boolean =>
      companions.has(name) || SIDE_FILES.some((side) => side.test(name));
    const data = matches.filter(({ location }) => location === pattern || !isSideFile(nameOf(location)));
    if (data.length === 0) {
      const cause = matches.length === 0 ? "matches no file" : "holds no market data";
      throw new InputError(
        `${pattern} ${cause}. Put market data there, or correct \`data_paths\`, which is relative to the experiment file.`,
      );
    }
    for (const file of data) files.set(file.location, file);
  }
  return Promise.all([...files.values()].map(withCompanion));
}
