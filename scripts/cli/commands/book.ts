import { once } from "node:events";
import { stat } from "node:fs/promises";
import { defineCommand, wholeNumber } from "../options/command.js";
import { warn } from "../terminal/output.js";
import { type ReadFlags, readOptionsFrom, withReadFlags } from "../options/read-options.js";

const command = defineCommand(
  "book",
  "Print the book's levels after each record, as CSV.",
  "book data/esh4.mbo.dbn.zst --depth 5 > levels.csv",
);

export default withReadFlags(command)
  .option("--depth <levels>", "how many levels of each side", wholeNumber(1, 10_000), 10)
  .action(async (file: string, flags: ReadFlags & { depth: number }) => {
    const { openKernel } = await import("../../../engine/replay/book/load-kernel.js");
    const { OrderBook } = await import("../../../engine/replay/book/order-book.js");
    const { describeAnomalies, mergeAnomalies } = await import("../../../engine/data/records/anomalies.js");
    const { openBook, readTimeSpan } = await import("../../../engine/data/open-book.js");
    const { bookHeader, bookRows } = await import("../views/book-rows.js");
    const options = await readOptionsFrom(flags);

    // Standard output cannot be taken back, so a file is read through first. A pipe can be read only once.
    if ((await stat(file).catch(() => undefined))?.isFile()) await readTimeSpan(file, options);
    const stream = await openBook(file, options);
    const book = new OrderBook(openKernel(), stream.sizeScale, stream.strict);
    process.stdout.write(bookHeader(flags.depth));
    for await (const chunk of stream.chunks) {
      for (const text of bookRows(book, chunk, flags.depth)) {
        if (!process.stdout.write(text)) await once(process.stdout, "drain");
      }
    }
    describeAnomalies(mergeAnomalies(stream.anomalies(), book.anomalies()), stream.places?.()).forEach(warn);
  });
