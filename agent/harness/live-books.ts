import { resolve } from "node:path";
import { InputError } from "../../engine/errors.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { readOptionsOf } from "../../engine/experiment/row-request.js";
import type { BookFeedOptions } from "../../engine/live/book-feed.js";
import type { RelatedOptions } from "../../engine/live/related-queue.js";
import type { LiveSource } from "../../engine/live/sources/live-source.js";
import { parseSource } from "../../engine/live/sources/parse-source.js";
import { pipedSource } from "../../engine/live/sources/piped.js";
import { storedSource } from "../../engine/live/sources/stored.js";
import { isUrl } from "../../engine/storage/list-files.js";

export interface LiveBookOptions {
  /** What `--from` takes, or the bytes themselves. */
  readonly from: string | AsyncIterable<Uint8Array>;
  /** The source of a related book, by its name. Default: its `data_paths`, or else the main book's source. */
  readonly related?: Readonly<Record<string, string>>;
  /** For a file: how many times its own speed, up to `Infinity`. Default: 1. */
  readonly speed?: number;
  /** The folder to save the stream in. A related book's is beside it, with `-` and its name added. */
  readonly record?: string;
  /** How long to keep trying a lost connection. Default: 600. */
  readonly retryForS?: number;
}

export interface LiveBooks extends BookFeedOptions {
  readonly related: Readonly<Record<string, RelatedOptions>>;
}

/** Where the main book and the `watched` related ones come from, and how each is read. */
export function liveBooks(
  experiment: Experiment,
  watched: readonly string[],
  options: LiveBookOptions,
): LiveBooks {
  const { from, speed, retryForS = 600 } = options;
  if (isUrl(options.record ?? ""))
    throw new InputError("A recording needs a folder on this machine, and not a URL.");
  const given = new Map(Object.entries(options.related ?? {}));
  const known = new Map(Object.entries(experiment.related ?? {}));
  for (const [name, text] of given) {
    if (!known.has(name)) throw new InputError(`--related names "${name}", which is not under \`related:\`.`);
    if (text === "-")
      throw new InputError(`Standard input is for --from. Give ${name} another source, or none.`);
  }
  const books = [...known].filter(([name]) => watched.includes(name));
  const readers = 1 + books.filter(([name, book]) => !given.has(name) && !book.data_paths).length;
  const source =
    typeof from === "string" ? parseSource(from, speed, readers) : pipedSource(from, "the stream", readers);
  const read = readOptionsOf(experiment);
  const record = options.record === undefined ? undefined : resolve(options.record);

  function sourceFor(name: string, paths?: readonly string[]): LiveSource {
    const text = given.get(name);
    if (text !== undefined) return parseSource(text);
    if (typeof from === "string" && /^(databento|exchange):/.test(from))
      throw new InputError(
        `Features watch the related book ${name}. Give its feed with --related ${name}=SOURCE.`,
      );
    return paths ? storedSource(paths, Infinity) : source;
  }

  const related = books.map(([name, { data_paths, delay_ms, ...keys }]): [string, RelatedOptions] => {
    // A book in the same files is read like the main one, unless its keys say otherwise.
    const shared = data_paths ? { timezone: read.timezone, strict: read.strict } : read;
    const own = Object.entries<unknown>(keys).filter(([, value]) => value !== undefined);
    const book = { source: sourceFor(name, data_paths), read: { ...shared, ...Object.fromEntries(own) } };
    const folder = record && `${record}-${name.replace(/[^\p{L}\p{N}_.-]/gu, "_")}`;
    return [name, { ...book, retryForS, delay: Math.round(delay_ms * 1e6), record: folder }];
  });
  return { source, read, record, retryForS, related: Object.fromEntries(related) };
}
