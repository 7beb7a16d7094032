import type { OnBytes } from "../data/bytes/open-bytes.js";
import { openBook } from "../data/open-book.js";
import type { BookStream } from "../data/records/book-stream.js";
import { withDataFile } from "../data/with-data-file.js";
import type { DataFile } from "../storage/local/data-file.js";
import type { BookRequest } from "./row-request.js";

/** Lends `use` the records that a request's rows are made from. Whatever replays a request opens it here. */
export function withBookStream<T>(
  { file, read }: BookRequest,
  use: (stream: BookStream) => Promise<T>,
  onBytes?: OnBytes,
): Promise<T> {
  return withDataFile(file, read, async (path, options) => use(await openBook(path, options, onBytes)));
}

/** The files that a request reads, in order. */
export function filesRead({ file }: BookRequest): DataFile[] {
  return [file];
}
