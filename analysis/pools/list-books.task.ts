import type { BookRequest } from "../../engine/rows/row-request.js";
import type { TaskContext } from "../../engine/rows/task-context.js";
import { cachedAnswer } from "../chains/cached-answer.js";
import { type Instruments, listBooks, type ListedBook } from "./list-books.js";

export interface FileBooks {
  readonly books: readonly ListedBook[];
  /** The folder that has copies of the pool's. */
  readonly copies?: string;
}

export default async function fileBooks(
  input: { readonly request: BookRequest; readonly instruments: Instruments },
  { cache }: TaskContext,
): Promise<FileBooks> {
  const books = await cachedAnswer(input, cache, () => listBooks(input.request, input.instruments, cache));
  return { books, copies: books.length > 1 ? cache?.directory : undefined };
}
