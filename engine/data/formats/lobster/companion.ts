import { basename, dirname, join } from "node:path";
import { findFile } from "../../../storage/list-files.js";

/** The names that the orderbook file of this LOBSTER message file may have. Either may be compressed. */
export function orderbookNames(messageName: string): string[] {
  const plain = messageName.replace(/\.(gz|zst|bz2)$/i, "");
  const name = plain.replace(/message(?!.*message)/i, "orderbook");
  return name === plain ? [] : [name, `${name}.gz`, `${name}.zst`, `${name}.bz2`];
}

/** The file that is read along with this one, if there is one. Rows depend on both. */
export async function companionOf(path: string): Promise<string | undefined> {
  for (const name of orderbookNames(basename(path))) {
    const candidate = join(dirname(path), name);
    if (await findFile(candidate)) return candidate;
  }
  return undefined;
}
