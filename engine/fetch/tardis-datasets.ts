export const TARDIS_ENDPOINT = "https://datasets.tardis.dev/v1";

/** Tardis's datasets that hold a book, the deepest first. */
export const BOOK_TYPES = ["incremental_book_L2", "book_snapshot_25", "book_snapshot_5", "quotes"] as const;
export type BookType = (typeof BOOK_TYPES)[number];
