import { sha256 } from "../../engine/storage/local/hash.js";

const ENDINGS = /(\.(dbn|dbz|csv|tsv|txt|jsonl?|ndjson|parquet|itch))?(\.(zstd?|gz|bz2))?$/i;
/** File systems allow 255 bytes, and a character takes up to 3. */
const MAX_LENGTH = 80;

/**
 * A distinct name, less its ending, for each input's rows: the input's own name where that is enough.
 * Where it is not, its folder goes in front, and failing that a hash of its path behind.
 */
export function outputNames(locations: readonly string[]): string[] {
  const choices = locations.map((location) => {
    const [file, folder = ""] = location.split(/[/\\]/).reverse();
    const stem = file.replace(ENDINGS, "") || "rows";
    // Data-frame libraries read brackets and stars as a glob, and skip names that start with a dot or underscore.
    const [own, withFolder] = [stem, `${folder}_${stem}`].map((name) =>
      name.replace(/[[\]*?:]/g, "_").replace(/^[._]+(?=.)/, ""),
    );
    return [own, withFolder, `${own.slice(0, MAX_LENGTH - 13)}_${sha256(location).slice(0, 12)}`];
  });

  const uses = new Map<string, number>();
  for (const name of choices.flat()) uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1);
  const isFree = (name: string): boolean =>
    uses.get(name.toLowerCase()) === 1 && Buffer.byteLength(name) <= 3 * MAX_LENGTH;
  return choices.map((names) => names.find(isFree) ?? names[2]);
}
