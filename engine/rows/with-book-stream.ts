import type { OnBytes } from "../data/bytes/open-bytes.js";
import { openBook, readBookNames } from "../data/open-book.js";
import type { BookStream } from "../data/records/book-stream.js";
import { withDataFile } from "../data/with-data-file.js";
import type { ReplayStream } from "../replay/runtime/related-feed.js";
import { nameOf } from "../storage/list-files.js";
import type { DataFile } from "../storage/local/data-file.js";
import { counted } from "../text/numbers.js";
import { notesOfCopy, openCopy } from "./book-copy.js";
import { ChainReader } from "./chain/chain-reader.js";
import { RelatedReader } from "./related-reader.js";
import type { BookRequest } from "./row-request.js";

/** Lends `use` the records that a request's rows are made from. Whatever replays a request opens it here. */
export async function withBookStream<T>(
  request: BookRequest,
  use: (stream: ReplayStream) => Promise<T>,
  onBytes?: OnBytes,
): Promise<T> {
  const books = new Map(Object.entries(request.related ?? {}));
  const readers: RelatedReader[] = [];
  function related(name: string): RelatedReader | undefined {
    const book = books.get(name);
    return book && readers[readers.push(new RelatedReader(book, withOneBook)) - 1];
  }
  try {
    return await withOneBook(request, (stream) => use({ ...stream, related }), onBytes);
  } finally {
    for (const reader of readers) await reader.close();
  }
}

async function withOneBook<T>(
  { file, read, chain }: BookRequest,
  use: (stream: BookStream) => Promise<T>,
  onBytes?: OnBytes,
): Promise<T> {
  // A reader carries state from one file of a chain to the next, which no copy has.
  const copy = chain ? undefined : openCopy(file, read);
  if (copy) {
    try {
      return await use(copy);
    } finally {
      copy.close();
    }
  }
  if (!chain)
    return withDataFile(file, read, async (path, options) => use(await openBook(path, options, onBytes)));
  const reader = new ChainReader(file, read, chain, onBytes);
  try {
    return await use(await reader.open());
  } finally {
    await reader.close();
  }
}

/** Every name that a request's book has at its first record. */
export async function bookNamesOf({ file, read }: BookRequest): Promise<readonly string[]> {
  return notesOfCopy(file, read)?.symbols ?? withDataFile(file, read, readBookNames);
}

/** Lends `use` one file's book and a way to its names, so that a remote file is fetched once for both. */
export async function withNamedBook<T>(
  { file, read }: Pick<BookRequest, "file" | "read">,
  use: (stream: BookStream, names: () => Promise<readonly string[]>) => Promise<T>,
): Promise<T> {
  const names = notesOfCopy(file, read)?.symbols;
  if (names) return withOneBook({ file, read }, (stream) => use(stream, () => Promise.resolve(names)));
  return withDataFile(file, read, async (path, options) =>
    use(await openBook(path, options), () => readBookNames(path, options)),
  );
}

/** The files that a request reads, in order. */
export function filesRead({ file, chain }: Omit<BookRequest, "read">): DataFile[] {
  return [file, ...(chain?.links ?? []).map((link) => link.file)];
}

/** Those whose rows it gives. A file that two legs read belongs to the earlier one. */
export function filesOwned(request: Omit<BookRequest, "read">): DataFile[] {
  const files = filesRead(request);
  return request.chain?.opensAt && files.length > 1 ? files.slice(1) : files;
}

/** What to call a request's data in messages. */
export function describeFiles(request: Omit<BookRequest, "read">): string {
  const [first, ...rest] = filesOwned(request);
  return (
    nameOf(first.location) + (rest.length > 0 ? ` and the ${counted(rest.length, "file")} after it` : "")
  );
}
