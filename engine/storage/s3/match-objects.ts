import picomatch from "picomatch";
import type { DataFile } from "../local/data-file.js";
import type { S3Store } from "./s3-store.js";

/** The objects under a folder's URL, or that a glob matches, by name. Hidden ones are skipped. */
export async function matchObjects(store: S3Store, pattern: string): Promise<DataFile[]> {
  async function matching(prefix: string, glob: string): Promise<DataFile[]> {
    const isMatch = picomatch(glob);
    const folderLength = prefix.lastIndexOf("/") + 1;
    return (await store.list(prefix))
      .filter(({ location }) => isMatch(location.slice(folderLength)))
      .sort((a, b) => (a.location < b.location ? -1 : 1));
  }

  // What exists is taken literally, so a folder may be called `data [2024]`.
  const inside = await matching(pattern.replace(/\/?$/, "/"), "**");
  const wildcard = pattern.search(/[*?[{\\]|[!+@]?\(/);
  if (inside.length > 0 || wildcard < 0) return inside;
  const prefix = pattern.slice(0, wildcard);
  return matching(prefix, pattern.slice(prefix.lastIndexOf("/") + 1));
}
