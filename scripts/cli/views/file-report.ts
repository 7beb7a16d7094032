import { describeAnomalies } from "../../../engine/data/records/anomalies.js";
import type { BookReport, FileReport } from "../../../engine/replay/inspect-file.js";
import { formatWhole } from "../../../engine/text/numbers.js";
import { formatTimestamp } from "../../../engine/time/timestamp.js";
import { formatTable } from "../terminal/output.js";

const quote = (price: number | null, size: number): string => (price === null ? "-" : `${size} at ${price}`);

function bookRow(book: BookReport): string[] {
  return [
    book.symbol ?? "-",
    String(book.instrument_id),
    String(book.publisher_id),
    formatWhole(book.records),
    formatWhole(book.resting_orders),
    quote(book.best_bid, book.best_bid_size),
    quote(book.best_ask, book.best_ask_size),
  ];
}

export function formatFileReport({ description, records, books, anomalies, places }: FileReport): string {
  const sentences = describeAnomalies(anomalies, places);
  if (books.length === 0) return [description, ...sentences].join("\n");
  const first = books.map((book) => book.first_ts_recv).reduce((a, b) => (a < b ? a : b));
  const last = books.map((book) => book.last_ts_recv).reduce((a, b) => (a > b ? a : b));
  const header = ["symbol", "id", "publisher", "records", "resting orders", "last bid", "last ask"];
  return [
    `${description}\n${formatWhole(records)} records from ${formatTimestamp(first)} to ${formatTimestamp(last)}`,
    formatTable(header, books.map(bookRow)),
    sentences.length === 0 ? "No anomalies." : ["Anomalies:", ...sentences].join("\n- "),
  ].join("\n\n");
}
